import { existsSync } from "node:fs";
import { expect } from "vitest";
import { pathOf } from "../support/hosts/system.mjs";
import { test } from "./support";

const SHOW = `echo "[$SECRET_KEY][\${SSH_AUTH_SOCK:+agent}]"`;

const configure = (crew, hosts, lines) => crew.write(hosts.config, `${lines.join("\n")}\n${crew.read(hosts.config)}`);

async function seenByAgent(crew, host) {
  await crew.spawn("far", "--host", host, "--command", "scripted-agent");
  await crew.mu(["agent", "ask", "far", `RUN: ${SHOW}`]);
  return /^\[.*\]$/m.exec(await crew.screen("far"))?.[0];
}

test("a config that forwards the SSH agent and variables forwards neither for mu", async ({ crew, hosts }) => {
  await hosts.start("big");
  const socket = `${hosts.folder}/agent`;
  crew.exec("ssh-agent", ["-D", "-a", socket]);
  await expect.poll(() => existsSync(socket)).toBe(true);
  Object.assign(crew.env, { SSH_AUTH_SOCK: socket, SECRET_KEY: "key" });
  configure(crew, hosts, ["ForwardAgent yes", "IdentityAgent SSH_AUTH_SOCK", "SendEnv SECRET_*"]);
  expect(await crew.succeed("ssh", ["big", SHOW])).toBe("[key][agent]");

  configure(crew, hosts, ["RequestTTY force", "RemoteCommand tmux attach"]);
  expect(await seenByAgent(crew, "big")).toBe("[][]");
});

test("a host behind a jump host is reached", async ({ crew, hosts }) => {
  const big = await hosts.start("big");
  // A second sshd, on a loopback that only the first one's machine has.
  const listener = `require("net").createServer({ pauseOnConnect: true }, (line) =>
    require("child_process").spawn("${pathOf("sshd")}", ["-i", "-f", "/etc/sshd_config"], { stdio: [line, line, "ignore"] })
  ).listen(2222, "127.0.0.1", () => require("fs").writeFileSync("listens", ""))`;
  crew.exec(big.enter, ["node", "-e", listener]);
  await expect.poll(() => big.read("listens")).toBe("");
  configure(crew, hosts, [
    "Host inner",
    "HostName 127.0.0.1",
    "Port 2222",
    "HostKeyAlias big",
    "User dev",
    "ProxyJump big",
    "Host *",
  ]);

  expect(await seenByAgent(crew, "inner")).toBe("[][]");
});

test("a master connection serves where a log-in is refused, and a stale one is passed over", async ({
  crew,
  hosts,
}) => {
  const big = await hosts.start("big");
  const control = `${hosts.folder}/master`;
  configure(crew, hosts, [`ControlPath ${control}`]);
  const master = crew.exec("ssh", ["-M", "-N", "big"]);
  await expect.poll(() => existsSync(control)).toBe(true);

  const key = big.read(".ssh/authorized_keys");
  big.write(".ssh/authorized_keys", "");
  expect(await seenByAgent(crew, "big")).toBe("[][]");
  await crew.mu("workstream destroy --yes");

  big.write(".ssh/authorized_keys", key);
  master.kill("SIGSTOP");
  await crew.mu("workstream init again");
  expect(await seenByAgent(crew, "big")).toBe("[][]");
});
