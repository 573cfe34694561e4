import { expect } from "vitest";
import { listSnapshots } from "../../src/store/snapshots";
import { Store } from "../../src/store/store";
import { test } from "../support/crew";
import { addTasks, listed } from "../tasks/support";

test("a restore goes back to the snapshot, and can itself be undone", async ({ crew }) => {
  await addTasks(crew, "a");
  const { snapshot } = await crew.mu("snapshot create");
  await crew.mu("task delete a --yes");
  await addTasks(crew, "b");

  expect((await crew.mu(`snapshot show ${snapshot.id}`)).workstreams).toEqual([{ name: "demo", taskCount: 1 }]);
  expect(await crew.mu(`snapshot restore ${snapshot.id}`)).toMatchObject({ changed: false, rowCount: 2 });
  await crew.mu(`snapshot restore ${snapshot.id} --yes`);

  expect(await listed(crew, "task list")).toEqual(["a"]);
  expect((await crew.mu("snapshot list")).items).toMatchObject([{ reason: "before-restore" }, { reason: "manual" }]);
  await crew.mu("undo --yes");
  expect(await listed(crew, "task list")).toEqual(["b"]);
});

test("a restore is safe while others write, follow the log and work in their panes", async ({ crew }) => {
  await addTasks(crew, "a");
  await crew.spawn("worker-1");
  await crew.mu("snapshot create");
  await addTasks(crew, "b");
  let followed = "";
  crew.run("log --tail --since 0").stdout.on("data", (chunk) => {
    followed += chunk;
  });

  await Promise.all(["log one", "snapshot restore 1 --yes", "log two", "task note a three"].map((it) => crew.mu(it)));
  await crew.mu("log afterwards");

  await expect.poll(() => followed).toMatch(/snapshot\.restored.*afterwards/s);
  expect((await crew.mu("log --kind message")).count).toBe(3);
  expect(await crew.status("worker-1")).toBe("needs_input");
  expect(await crew.mu(["sql", "SELECT * FROM pragma_integrity_check"])).toEqual([{ integrity_check: "ok" }]);
});

test("automatic snapshots never push out those that were asked for", async ({ crew }) => {
  const store = new Store(`${crew.state}/muster.db`);
  for (const reason of ["manual", ...Array(12).fill("before-destroy")]) store.snapshot(reason);
  store.close();

  expect(listSnapshots(store.path).map(({ id }) => id)).toEqual([13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 1]);
  expect((await crew.mu("snapshot prune")).count).toBe(0);
});
