import { expect, test } from "vitest";
import { findCycle } from "../../src/tasks/graph";
import { samples } from "../support/fuzz";
import { MARKDOWN_FORMATS, MARKDOWN_PIECES, readAsEveryMarkdown } from "../support/markdown-fuzz";

test("jumbled Markdown reaches every reader, and none makes a cycle or a title that cannot be stored", () => {
  const detected = new Set();
  for (const parts of samples(MARKDOWN_PIECES, 500)) {
    const text = parts.join("");
    const plans = readAsEveryMarkdown(text);
    detected.add(plans[0]?.format);
    for (const { format, tasks } of plans.filter((plan) => plan && plan.format !== "markdown")) {
      const edges = tasks.flatMap((task) => [
        ...task.after.map((blockerId) => ({ taskId: task, blockerId })),
        ...task.parents.map((taskId) => ({ taskId, blockerId: task })),
      ]);
      expect(findCycle(edges), `${format}: ${text}`).toBeFalsy();
      for (const { fields } of tasks) expect(fields.title, `${format}: ${text}`).toMatch(/^.{1,500}$/u);
    }
  }
  expect([...detected]).toEqual(expect.arrayContaining(MARKDOWN_FORMATS));
});
