import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks, as, listed } from "./support";

test("next gives ready tasks by ROI, and ties by age", async ({ crew }) => {
  await addTasks(
    crew,
    "slow -i 90 -e 9",
    "older -i 40 -e 2",
    "newer -i 20",
    "quick -i 30 -e 0.5",
    "held -i 99 -b slow",
  );

  expect(await listed(crew, "task next")).toEqual(["quick"]);
  expect(await listed(crew, "me next -n 2")).toEqual(["quick", "older"]);
  expect(await listed(crew, "task next -n 0")).toEqual(["quick", "older", "newer", "slow"]);
});

test("list filters, sorts and limits", async ({ crew }) => {
  await addTasks(crew, "b -i 10", "c -i 30", "a -i 20");
  await crew.mu("task close b");
  await crew.mu("task claim a", as("ann"));
  const expected = {
    "": "c a b",
    "--sort age": "b c a",
    "--sort id": "a b c",
    "--sort recency -n 2": "a b",
    "--status In-Progress,closed": "a b",
    "--status open --status CLOSED": "c b",
    "--owner ann": "a",
  };

  for (const [flags, order] of Object.entries(expected))
    expect((await listed(crew, `task list ${flags}`)).join(" "), flags).toBe(order);
});

test("me is the lead, unless MU_AGENT_NAME says otherwise", async ({ crew }) => {
  await addTasks(crew, "mine", "hers");
  await crew.mu("task claim mine --self");
  await crew.mu("task claim hers", as("ann"));

  expect(await crew.mu("me")).toMatchObject({ name: "lead", workstreamName: "demo", tasks: [{ name: "mine" }] });
  expect(await crew.text("me", as("ann"))).toMatch(/^name: +ann\n.*hers/s);
  expect(await listed(crew, "me tasks", as("ann"))).toEqual(["hers"]);
});

test("owned-by knows every owner, whether or not it has a pane", async ({ crew }) => {
  await addTasks(crew, "mine", "hers");
  await crew.mu("task claim mine");
  await crew.mu("task claim hers", as("ann"));

  expect(await listed(crew, "task owned-by lead")).toEqual(["mine"]);
  expect(await listed(crew, "task owned-by demo/ann")).toEqual(["hers"]);
  expect(await crew.error("task owned-by nobody")).toMatchObject({ error: "AgentNotFoundError", exitCode: 3 });
});
