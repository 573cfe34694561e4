import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect } from "vitest";
import { confine } from "../../src/sandbox/confine";
import { extendPolicy } from "../../src/sandbox/policy";
import { checkSandbox, fixesFor } from "../../src/sandbox/probe";
import { seatbeltArguments } from "../../src/sandbox/seatbelt";
import { standardPolicy } from "../../src/sandbox/standard-policy";
import { test } from "../support/crew";
import { LACKS_SANDBOX } from "./support";

const policyIn = (crew, additions = {}, env = crew.env) =>
  extendPolicy(standardPolicy(env, join(crew.state, "sandbox")), additions);

function runConfined(crew, additions, line, variables = {}) {
  const callers = { ...crew.env, ...variables };
  const { prefix, env } = confine(policyIn(crew, additions, callers), { cwd: crew.home, env: callers });
  return execa(prefix[0], [...prefix.slice(1), "sh", "-c", line], { env, extendEnv: false, reject: false, all: true });
}

/** Those of the shell lines that succeed. */
async function succeeding(crew, additions, lines) {
  const script = lines.map((line, index) => `if (${line}) >/dev/null 2>&1; then echo ${index}; fi`).join("\n");
  const { stdout, exitCode, all } = await runConfined(crew, additions, script);
  expect(exitCode, all).toBe(0);
  return stdout.split("\n").flatMap((index) => lines[index] ?? []);
}

describe.skipIf(LACKS_SANDBOX)("a confined program", () => {
  test("writes only where it may, and the deepest rule decides", async ({ bare: crew }) => {
    for (const path of ["open/a/b/settings", "open/private/key", "open/private/shown/file", ".ssh/id", ".netrc"])
      crew.write(join(crew.home, path), "text");
    const at = (...paths) => paths.map((path) => join(crew.home, path));
    const additions = {
      writable: at("open"),
      readOnly: at("open/a/b/settings", "open/private/shown"),
      hidden: at("open/private", "open/missing"),
    };
    const rename = (from, to) => `node -e 'fs.renameSync("${from}", "${to}")'`;
    const allowed = [
      "touch open/new open/a/new",
      "grep text open/private/shown/file",
      rename("open/new", "open/own"),
      "touch $npm_config_cache",
    ];
    const refused = [
      ...["touch new", "touch .ssh/new", "touch open/private/shown/file", "echo > open/a/b/settings"],
      ...["grep text .ssh/id", "grep text .netrc", "grep text open/private/key"],
      ...[rename("open/a", "open/moved"), rename("open/a/b", "open/a/moved"), "umount .ssh", `kill -0 ${process.pid}`],
    ];

    expect(await succeeding(crew, additions, [...allowed, ...refused])).toEqual(allowed);
    expect(readdirSync(join(crew.home, "open")).sort()).toEqual(["a", "own", "private"]);
  });

  test("has a temp folder of its own, and still finds the programs in the shared one", async ({ bare: crew }) => {
    crew.write("../tools/real/greet", "#!/bin/sh\necho hello\n", 0o755);
    symlinkSync("real", join(crew.root, "tools/bin"));
    const [others, own] = [crew.write("../others", ""), `${crew.root}-own`];
    const PATH = `${join(crew.root, "tools/bin")}:${crew.env.PATH}`;

    const { all } = await runConfined(crew, {}, `touch ${own} && ! test -e ${others} && greet`, { PATH });

    expect(all).toBe("hello");
    expect(existsSync(own)).toBe(false);
  });

  test("is given nothing by a link that it could have left", async ({ bare: crew }) => {
    crew.write("../home/.ssh/id", "text");
    mkdirSync(join(crew.home, "open"));
    symlinkSync("../.ssh", join(crew.home, "open/inner"));
    const writable = ["open", "open/inner"].map((path) => join(crew.home, path));

    expect(await succeeding(crew, { writable }, ["cat .ssh/id", "touch open/inner/new"])).toEqual([]);
  });

  test("can neither find nor reach a socket that a variable names", async ({ bare: crew }) => {
    const path = join(crew.home, "agent.sock");
    const server = createServer((socket) => socket.destroy());
    await new Promise((done) => server.listen(path, done));
    const connect = `node -e 'net.connect("${path}", () => console.log("in")).on("error", () => console.log("out"))'`;
    const line = `${connect}; echo "[$SSH_AUTH_SOCK$GH_TOKEN]"`;

    const [unnamed, named] = await Promise.all([
      runConfined(crew, {}, line),
      runConfined(crew, {}, line, { SSH_AUTH_SOCK: path, GH_TOKEN: "made-up" }),
    ]);
    server.close();

    expect([unnamed.all, named.all]).toEqual(["in\n[]", "out\n[]"]);
  });
});

describe.skipIf(process.platform !== "linux")("the probe", () => {
  test("names the package when bubblewrap is missing", async ({ bare }) => {
    const env = { ...bare.env, PATH: `.:${bare.repo}` };

    await expect(checkSandbox(policyIn(bare), env)).rejects.toMatchObject({
      name: "SandboxError",
      nextSteps: [{ command: "sudo apt-get install bubblewrap" }, { command: "mu workstream set --sandbox off" }],
    });
  });

  test("passes on the words of one that cannot start", async ({ bare }) => {
    bare.write("bwrap", "#!/bin/sh\necho 'bwrap: setting up uid map: Permission denied' >&2; exit 1\n", 0o755);

    await expect(checkSandbox(policyIn(bare), { PATH: bare.repo })).rejects.toThrow("uid map: Permission denied");
  });

  test("names the kernel's setting that forbids it", () => {
    const onUbuntu = (name) => (name.includes("apparmor") ? "1" : undefined);

    expect(fixesFor("bwrap: setting up uid map: Permission denied", onUbuntu)).toMatchObject([
      { command: "sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0" },
    ]);
  });
});

test("the profile for macOS has the deeper rule last, and no path as code", () => {
  const odd = '/nowhere/a") (allow default';
  const rules = [
    { path: `${odd}/keys`, access: "hide" },
    { path: odd, access: "write" },
  ];

  const words = seatbeltArguments(rules, false);

  expect(words.slice(0, -1)).toEqual(["-D", `P0=${odd}`, "-D", `P1=${odd}/keys`, "-p"]);
  expect(words.at(-1)).toMatch(
    /\(deny file-write\*\).*\(allow file-write\* \(subpath \(param "P0"\)\)\).*\(deny file-read-data .*"P1"/s,
  );
});

test("the settings keep whole paths, and refuse what would undo the sandbox", async ({ crew }) => {
  crew.write("../home/data/file", "");

  const { workstream } = await crew.mu("workstream set --sandbox on --allow-write ~/data --hide README.md,~/data/file");

  expect(workstream).toMatchObject({
    sandbox: "on",
    allowWrite: [join(crew.home, "data")],
    hide: [join(crew.repo, "README.md"), join(crew.home, "data/file")],
  });
  for (const path of ["/", ".git/refs", crew.state, "missing", "*.log"])
    expect((await crew.error(["workstream", "set", "--allow-write", path])).error).toBe("UsageError");
  expect((await crew.mu(["workstream", "set", "--hide", ""])).workstream.hide).toEqual([]);
});
