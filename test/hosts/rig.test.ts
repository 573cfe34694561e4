import { expect } from "vitest";
import { MU } from "../support/crew";
import { test } from "./support";

test("a test's host shares no file or network with the project, and has Node only in a log-in shell", async ({
  crew,
  hosts,
}) => {
  await hosts.start("big");
  const ssh = (line) => crew.succeed("ssh", ["big", line]);

  expect(await ssh(`for path in ${crew.repo} ${crew.state} '${MU}'; do ! test -e "$path" || echo "$path"; done`)).toBe(
    "",
  );
  expect(await ssh("readlink /proc/self/ns/net")).not.toBe(await crew.sh("readlink /proc/self/ns/net"));
  expect(await ssh("command -v node || echo none")).toBe("none");
  expect(await ssh("$SHELL -lc 'node -v'")).toBe(process.version);
});

test("its line is cut at the chosen call, and a reboot keeps only the home", async ({ bare, hosts }) => {
  const host = await hosts.start("big");
  host.sh("touch kept /tmp/lost; tmux new -d");
  host.cutAt("after", "git init*");

  const cutShort = await bare.exec("ssh", ["big", "$SHELL -lc 'git init -q made; echo done'"]);
  const refused = await bare.exec("ssh", ["big", "true"]);
  await host.reboot();
  await host.restore();

  expect([cutShort, refused]).toMatchObject(Array(2).fill({ exitCode: 255, stdout: "" }));
  expect(await bare.succeed("ssh", ["big", "ls . /tmp"])).toBe(".:\nkept\nmade\n\n/tmp:");
  expect(host.processes().map(({ name }) => name)).not.toContain("tmux: server");
});
