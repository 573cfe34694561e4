import { expect } from "vitest";
import { putOnPath } from "../support/docs";
import { sizedSession } from "../support/terminal";
import { test } from "./support";

const SCRIPTED = ["--command", "scripted-agent"];

test("a remote agent is sent to, asked, read, kicked, restarted and closed", async ({ crew, hosts }) => {
  const big = await hosts.start("big");
  crew.env.SECRET_OF_THE_CALLER = "stays here";
  const agent = await crew.spawn("far", "--host", "big", ...SCRIPTED, "--env", "NOTES=~/notes");
  expect(agent).toMatchObject({ host: "big", status: "needs_input", workspace: { host: "big" } });

  const text = `RUN: echo "on $(uname -n), $NOTES, [$SECRET_OF_THE_CALLER$SSH_AUTH_SOCK], #{pane_id}; ü"`;
  expect(await crew.mu(["agent", "send", "far", text])).toMatchObject({ outcome: "delivered" });
  await crew.mu("agent wait far");
  expect(await crew.screen("far")).toContain("on big, /home/dev/notes, [], #{pane_id}; ü");
  expect((await crew.mu(["agent", "ask", "far", "RUN: true"])).answer).toBeTypeOf("string");

  await crew.mu(["agent", "send", "far", "RUN: touch ~/began; exec sleep 600"]);
  await expect.poll(() => big.processes().some(({ name }) => name === "sleep") && big.read("began")).toBe("");
  await expect.poll(() => crew.status("far")).toBe("busy");
  expect(await crew.mu("agent send far next")).toMatchObject({ outcome: "queued", reason: "busy" });
  expect((await crew.mu("agent kick far --signal TERM")).processes).toContainEqual(
    expect.objectContaining({ name: "sleep" }),
  );
  await crew.mu("agent wait far");
  expect(await crew.agent("far")).toMatchObject({ queued: 0 });

  expect((await crew.mu("agent restart far")).agent).toMatchObject({ host: "big", status: "needs_input" });
  expect(await crew.mu("agent send far again")).toMatchObject({ outcome: "delivered" });

  expect(await crew.mu("agent close far")).toMatchObject({ changed: true, workspace: null });
  expect(await crew.text("transcript far --agent")).toContain("on big");
  expect(big.sh("cd .local/state/muster/outposts/*/workstreams/* && find agents workspaces -mindepth 1")).toBe("");
});

test("a remote pane is shown on a terminal that the host does not know, until the line breaks", async ({
  crew,
  hosts,
}) => {
  const big = await hosts.start("big");
  await crew.spawn("far", "--host", "big", ...SCRIPTED);
  putOnPath(crew);
  const line = `TERM=unknown-on-the-host PATH='${crew.env.PATH}' mu agent attach far; echo "exit $?"; exec cat`;
  await crew.tmux(...sizedSession("person", [150, 50], line));
  const screen = () => crew.tmux("capture-pane", "-p", "-J", "-t", "=person:");
  await expect.poll(screen).toContain("far needs_input");

  await big.cut();

  await expect.poll(screen).toMatch(/far on big cannot be shown.*mu doctor --host big.*exit 5/s);
});

test("a remote shell has a worker's verbs and no others, and its dialog is answered from here", async ({
  crew,
  hosts,
}) => {
  const big = await hosts.start("big");
  await Promise.all([crew.spawn("far", "--host", "big"), crew.spawn("near"), crew.mu("task add one --title One")]);
  big.write("note", "From a file there");
  const calls = ["task note one --file ~/note", "agent spawn x --command sh", "sql 'SELECT 1'", "agent send near date"];
  const line = calls.map((call) => `mu ${call} 2> /dev/null; echo $? >> ~/codes`).join("; ");
  await crew.mu(["agent", "send", "far", line]);

  await expect.poll(() => big.read("codes")).toBe("0\n4\n4\n4\n");
  expect((await crew.mu("task notes one")).items).toMatchObject([{ author: "far", content: "From a file there" }]);

  const ask = big.write(
    "ask",
    'printf "Delete everything? [y/n] "; read answer; echo "$answer" > ~/answer; exec sleep 600',
  );
  await crew.spawn("asker", "--host", "big", "--command", `sh ${ask}`);
  await expect.poll(() => crew.status("asker")).toBe("needs_permission");
  await crew.run("agent deny asker");
  await expect.poll(() => big.read("answer")).toBe("n\n");
});

test("a host that cannot be used is an error that names the fix, and nothing starts here", async ({ crew, hosts }) => {
  const [big, small] = await Promise.all([hosts.start("big"), hosts.start("small")]);
  const refusal = async (host) => {
    const { error, message, nextSteps } = await crew.error(["agent", "spawn", "far", `--host=${host}`, ...SCRIPTED]);
    return [error, message, ...nextSteps.map(({ command }) => command)].join("\n");
  };

  for (const host of ["-oProxyCommand=id", "big; id", "$(id)", ""])
    expect(await refusal(host)).toMatch(/^UsageError\n--host cannot be/);
  expect(await refusal("nowhere")).toMatch(
    /^HostError\nnowhere cannot be reached: .*resolve.*\nmu doctor --host nowhere/,
  );

  const key = small.read(".ssh/authorized_keys");
  small.write(".ssh/authorized_keys", "");
  expect(await refusal("small")).toMatch(/Permission denied.*\nssh-add\nssh-copy-id small/s);
  small.write(".ssh/authorized_keys", key);
  small.write(".profile", "");
  expect(await refusal("small")).toContain("finds no Node 20 or later");

  const known = crew.read(hosts.knownHosts);
  crew.write(hosts.knownHosts, "");
  expect(await refusal("big")).toMatch(/Host key verification failed\nssh big true/);
  expect(crew.read(hosts.knownHosts)).toBe("");
  crew.write(hosts.knownHosts, known);

  const { message, nextSteps } = await crew.error("agent spawn far --host big --cli codex");
  expect(message).toContain("far did not start");
  expect(nextSteps[0].command).toMatch(/^ssh -t big .*codex/);
  expect((await crew.mu("agent list")).items).toEqual([]);
  expect((await crew.mu("workspace list")).items).toEqual([]);

  // What a log-in prints is no part of the line.
  big.write(".bashrc", "echo Welcome; echo Careful >&2\n");
  await big.reboot();
  await expect
    .poll(async () => (await crew.run(["agent", "spawn", "far", "--host", "big", ...SCRIPTED])).exitCode)
    .toBe(0);
});
