import { existsSync, readdirSync } from "node:fs";
import { expect } from "vitest";
import { test } from "../support/crew";
import { withStandIn } from "../support/toy";

const REPORT =
  'process.stdout.write("up"); require("fs").writeFileSync(process.env.OUT, JSON.stringify({ argv: process.argv.slice(2), env: process.env, cwd: process.cwd() })); process.stdin.resume()';

/** Spawns a program that reports what it was started with. */
async function launch(crew, args = [], env = {}, program = "report") {
  const script = crew.write(`../only-mine/${program}`, `#!${process.execPath}\n${REPORT}`, 0o755);
  const options = {
    env: { OUT: `${crew.root}/out.json`, PATH: `${script.replace(`/${program}`, "")}:${crew.env.PATH}`, ...env },
  };
  await crew.mu(
    [
      "agent",
      "spawn",
      "w",
      ...(args.includes("--cli") ? [] : ["--command", program.split("/").length > 1 ? script : program]),
      ...args,
    ],
    options,
  );
  await expect.poll(() => crew.read("../out.json")).toBeTruthy();
  return JSON.parse(crew.read("../out.json"));
}

test("an agent gets its caller's PATH and variables, and not the tmux server's", async ({ crew }) => {
  await crew.tmux("set-environment", "-g", "STALE", "1", ";", "set-environment", "-g", "CLAUDECODE", "1");

  const { env, cwd } = await launch(crew, ["--env", "ADDED=a=b"], {
    FRESH: "it's $new\n",
    CLAUDECODE: "1",
    MU_AGENT_NAME: "boss",
  });

  expect(env).toMatchObject({
    FRESH: "it's $new\n",
    ADDED: "a=b",
    MU_AGENT_NAME: "w",
    MU_SESSION: "demo",
    TMUX_PANE: "%1",
  });
  expect(Object.keys(env)).not.toContain("STALE");
  expect(Object.keys(env)).not.toContain("CLAUDECODE");
  expect(existsSync(`${env.PATH.split(":")[0]}/mu`)).toBe(true);
  expect(cwd).toBe(crew.repo);
});

test("a secret in the caller's environment is left in no file and no command line", async ({ crew }) => {
  const { env } = await launch(crew, [], { API_KEY: "sk-very-secret" });

  expect(env.API_KEY).toBe("sk-very-secret");
  expect((await crew.exec("grep", ["-r", "sk-very-secret", crew.state])).exitCode).toBe(1);
  expect(await crew.tmux("list-panes", "-a", "-F", "#{pane_start_command}")).not.toContain("sk-very");
  await crew.mu("workstream destroy --yes", { env: { API_KEY: "sk-very-secret" } });
  expect((await crew.exec("grep", ["-r", "sk-very-secret", crew.state, crew.repo])).exitCode).toBe(1);
  expect(await crew.sh(`find ${crew.state} -maxdepth 1 -perm /077`)).toBe("");
});

test("the environment of an agent that dies before it starts is not left on disk", async ({ crew }) => {
  await crew.spawn("worker-1");
  const { env } = await withStandIn(
    crew,
    "tmux",
    'case "$*" in *new-window*) kill -9 $PPID; exit;; esac; exec $REAL "$@"',
  );
  await crew.run("agent restart worker-1", { env: { ...env, API_KEY: "sk-very-secret" } });

  expect(await crew.status("worker-1")).toBe("terminated");
  expect((await crew.exec("grep", ["-r", "sk-very-secret", crew.state])).exitCode).toBe(1);
});

test("a long path and long arguments arrive whole, and no part runs as a command", async ({ crew }) => {
  const args = ["x".repeat(1500), "; touch pwned", "$(touch pwned)", "it's", "", "--json", "a\nb", "y".repeat(20_000)];

  const { argv } = await launch(crew, ["--", ...args], {}, `${"deep".repeat(50)}/${"er".repeat(100)}/report`);

  expect(argv).toEqual(args);
  expect(crew.read("pwned")).toBeUndefined();
});

test("the user's shell plays no part, however odd or slow it is", async ({ crew }) => {
  const fish = crew.write("../fish", `#!/bin/sh\ntouch ${crew.root}/shell-ran; cat > /dev/null`, 0o755);
  await crew.tmux("set-option", "-g", "default-shell", fish, ";", "set-option", "-g", "default-command", fish);
  crew.write("sub dir/file", "");

  const { cwd } = await launch(crew, ["--cwd", "sub dir"], { SHELL: fish });

  expect(cwd).toBe(`${crew.repo}/sub dir`);
  expect(crew.read("../shell-ran")).toBeUndefined();
});

test("a key runs the command that its variable names", async ({ crew }) => {
  const { argv } = await launch(crew, ["--cli", "my-tool", "--", "last"], {
    MU_MY_TOOL_COMMAND: "X=1 report 'first one'",
  });

  expect(argv).toEqual(["first one", "last"]);
  expect((await crew.agent("w")).cli).toBe("my-tool");
});

test.for([
  ["no-such-program --flag", /no-such-program.*not found/s],
  ["echo last words; exit 3", /exited.*output:\nlast words/s],
])(
  "a program that exits at once gives its last output and leaves nothing: %s",
  async ([command, message], { crew }) => {
    const error = await crew.error(["agent", "spawn", "w", "--workspace", "--command", command]);

    expect(error).toMatchObject({ error: "AgentDiedOnSpawnError", message: expect.stringMatching(message) });
    expect(await crew.mu("agent list")).toEqual({ items: [], count: 0, orphans: [] });
    expect((await crew.mu("workspace list")).count).toBe(0);
    expect(await crew.git("branch", "--format=%(refname:short)")).toBe("main");
    expect(readdirSync(crew.state, { recursive: true }).filter((path) => /(agents|workspaces)\/w/.test(path))).toEqual(
      [],
    );
  },
);

test("bad options are refused before anything is made", async ({ crew }) => {
  for (const options of [
    "w --command sh --cwd nowhere",
    "lead --command sh",
    "w --cli nonesuch",
    "w --command sh --env 1=2",
  ]) {
    expect((await crew.error(`agent spawn ${options}`)).exitCode, options).toBe(2);
  }
  expect(await crew.tmux("list-panes", "-a", "-F", "#W")).toBe("shell");
});

test("spawning again changes nothing, and another program under that name is refused", async ({ crew }) => {
  const { paneId } = await crew.spawn("w");

  expect(await crew.mu("agent spawn w --command sh")).toMatchObject({ changed: false, agent: { paneId } });
  expect(await crew.error("agent spawn w --command cat")).toMatchObject({ error: "AgentExistsError", exitCode: 4 });
});

test("ten agents start at once and close at once", async ({ crew }) => {
  const names = Array.from({ length: 10 }, (_, index) => `w${index}`);
  await crew.killServer();

  await Promise.all(names.map((name) => crew.spawn(name)));
  expect((await crew.mu("agent list")).items.map(({ name }) => name)).toEqual(names);

  await Promise.all(names.map((name) => crew.mu(`agent close ${name}`)));
  expect(await crew.mu("agent list")).toEqual({ items: [], count: 0, orphans: [] });
});
