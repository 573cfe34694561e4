import { renameSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { findProcess } from "../../src/base/process-table";
import { AS_MACOS, test as base } from "../support/crew";

const test = base.extend({
  mac: async ({ crew }, use) => {
    Object.assign(crew.env, AS_MACOS);
    await use(crew);
  },
});

test("a close ends a background job that has a group of its own and no parent", async ({ mac }) => {
  await mac.spawn("w");
  await mac.mu(["agent", "send", "w", "bash -c 'set -m; nohup tail -f /dev/null >/dev/null 2>&1 & echo $! > ../job'"]);
  await expect.poll(() => mac.read("../job")).toMatch(/\n/);
  await mac.mu("agent wait w");
  const pid = Number(mac.read("../job"));
  expect(findProcess(pid)).toMatchObject({ group: pid });

  await mac.mu("agent close w");

  const left = findProcess(pid);
  if (left) process.kill(pid);
  expect(left).toBeUndefined();
});

test("an agent is dead only when ps says so, and not when ps cannot run", async ({ mac }) => {
  await mac.spawn("w");
  await mac.mu("task add a --title A");
  await mac.mu("task claim a --for w");
  const socket = join(mac.root, `tmux-${process.getuid()}`, "test");

  renameSync(socket, `${socket}.hidden`);
  const { items } = await mac.mu("agent list", { env: { MU_TEST_NO_PS: "1" } });
  renameSync(`${socket}.hidden`, socket);
  expect(items).toMatchObject([{ status: "unreachable", tasks: ["a"] }]);

  await mac.killServer();
  await expect.poll(async () => (await mac.task("a")).status).toBe("OPEN");
});

test("a commit is synced past the drive's own cache", async ({ mac }) => {
  expect(await mac.text(["sql", "PRAGMA fullfsync"])).toBe("fullfsync\n1");
});
