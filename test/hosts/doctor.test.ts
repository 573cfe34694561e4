import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { killsAtLogOut } from "../../src/doctor/log-out";
import { test } from "./support";

async function examine(crew) {
  const { exitCode, stdout } = await crew.run("doctor --host big --json");
  return { exitCode, ...Object.fromEntries(JSON.parse(stdout).items.map((each) => [each.check, each])) };
}

const leftOn = (host) => host.sh("find . -path '*muster*'");

test("a host is checked with no workstream, and nothing is left on it", async ({ bare, hosts }) => {
  const big = await hosts.start("big");
  const isOk = { status: "ok" };

  expect(await examine(bare)).toMatchObject({ exitCode: 0, connection: isOk, node: isOk, git: isOk, tmux: isOk });
  expect(leftOn(big)).toBe("");
});

test("each thing that a host lacks comes with its fix", async ({ crew, hosts }) => {
  const big = await hosts.start("big");
  await crew.mu("workstream set --crew codex@big --sandbox on");
  big.write("bin/tmux", "#!/bin/sh\necho tmux 2.9", 0o755);
  big.write("bin/busctl", "#!/bin/sh\nprintf 'b true\\nas 0\\nas 0\\n'", 0o755);
  big.write(".profile", `${big.read(".profile")}\nPATH=$HOME/bin:$PATH\n`);

  expect(await examine(crew)).toMatchObject({
    exitCode: 1,
    tmux: { message: "2.9, and mu needs 3.2", command: "ssh -t big 'sudo apt-get install tmux'" },
    codex: { status: "failure", command: expect.stringContaining("npm install -g @openai/codex") },
    sandbox: { status: "failure", command: expect.stringContaining("bubblewrap") },
    "log-out": { status: "warning", command: expect.stringContaining("KillExcludeUsers=root dev") },
  });
});

test("so does each reason for which it cannot be used at all", async ({ bare, hosts }) => {
  const big = await hosts.start("big");
  const connection = async () => (await examine(bare)).connection;

  big.write(".profile", "");
  expect(await connection()).toMatchObject({ status: "failure", message: expect.stringContaining("no Node 20") });
  expect(leftOn(big)).toBe("");
  big.write(".ssh/authorized_keys", "");
  expect(await connection()).toMatchObject({ message: expect.stringContaining("ssh-copy-id big"), command: "ssh-add" });
  writeFileSync(hosts.knownHosts, "");
  expect(await connection()).toMatchObject({ message: expect.stringContaining("Host key"), command: "ssh big true" });
});

test.for([
  ["b false\nas 0\nas 0", "dev", false],
  ["b true\nas 0\nas 0", "dev", true],
  ["b true\nas 0\nas 0", "root", false],
  ['b true\nas 0\nas 2 "root" "dev"', "dev", false],
  ['b true\nas 1 "guest"\nas 0', "dev", false],
  ['b false\nas 1 "dev"\nas 0', "dev", true],
])("logind's settings %j end the processes of %s: %s", ([properties, user, kills]) =>
  expect(killsAtLogOut(properties, user)).toBe(kills),
);
