import { join } from "node:path";
import { expect } from "vitest";
import { Store } from "../../src/store/store";
import { test } from "../support/crew";
import { addTasks, names } from "../tasks/support";

test("state sorts the tasks into kinds, as JSON, a card and a line", async ({ crew }) => {
  await addTasks(crew, "done", "doing", "ready -b done", "held -b doing", "dropped");
  for (const verb of ["close done", "claim doing", "reject dropped"]) await crew.mu(`task ${verb}`);

  const state = await crew.mu("state");

  const kinds = [state.recentClosed, state.inProgress, state.ready, state.blocked];
  expect(kinds.map(names)).toEqual([["done"], ["doing"], ["ready"], ["held"]]);
  expect(state).toMatchObject({ agents: [], orphans: [], workspaces: [], attention: [] });
  expect(state.counts).toMatchObject({ tasks: 5, ready: 1, inProgress: 1, blocked: 1, closed: 1, rejected: 1 });
  expect(await crew.text([])).toMatch(/^demo: 1 of 5 tasks closed.*Blocked \(1\)\n.*held/s);
  expect(await crew.text("state --line")).toBe("demo: 1/5 closed, 1 ready, 0/0 busy");
});

test("state lists the first 50 of a kind, or -n, and counts them all", async ({ crew }) => {
  const store = new Store(join(crew.state, "muster.db"));
  store.write(() => {
    for (let index = 0; index < 60; index++)
      store.insert("tasks", { workstreamId: 1, name: `t${index}`, title: "Task", createdAt: 0, updatedAt: 0 });
  });
  store.close();

  for (const [flags, length] of Object.entries({ "": 50, "-n 2": 2, "-n 0": 60 })) {
    const { ready, tracks, counts } = await crew.mu(`state ${flags}`);
    expect([ready.length, tracks.length, counts.ready, counts.tracks]).toEqual([length, length, 60, 60]);
  }
  expect(await crew.text("state -n 2")).toContain("Ready (2 of 60)");
});

test("--all covers every workstream, from any folder", async ({ crew }) => {
  await crew.mu("workstream init other");
  await crew.mu("task add other/a -t A");

  expect(await crew.mu("state --all", { cwd: crew.home })).toMatchObject({
    items: [{ workstreamName: "demo" }, { workstreamName: "other", ready: [{ name: "a" }] }],
    count: 2,
  });
  expect(await crew.text("state --all --line")).toMatch(/^demo: 0\/0 closed.* \| other: 0\/1 closed.*$/);
});
