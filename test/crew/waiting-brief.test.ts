import { expect } from "vitest";
import { test } from "../support/crew";
import { SCRIPTED } from "../support/plans";

test.for([
  ["is still free", [], "[Task build"],
  ["has gone to another", ["task claim build --self"], "Hello"],
])("a dead agent's waiting brief goes out only with its task, which %s", async ([, calls, first], { crew }) => {
  await crew.mu("task add --title Build");
  const { paneId } = await crew.spawn("w", "--command", `${SCRIPTED} "${crew.root}/prompts"`);
  await crew.mu("task claim build --for w");
  await crew.mu("pause");
  expect((await crew.mu("dispatch build")).message).toMatchObject({ outcome: "queued" });
  await crew.tmux("kill-pane", "-t", paneId);
  await expect.poll(() => crew.task("build")).toMatchObject({ status: "OPEN" });
  for (const call of calls) await crew.mu(call);

  await crew.mu("resume");
  await crew.mu("agent send w Hello --wait");

  await expect.poll(() => crew.read("../prompts")).toContain("Hello");
  expect(crew.read("../prompts").slice(1, first.length + 1)).toBe(first);
});
