import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SUBMISSION_TRANSITIONS } from "../../src/tasks/submission-transitions";
import { TASK_TRANSITIONS } from "../../src/tasks/transitions";
import { ROOT } from "../support/crew";

/** One arrow for each pair of states, with all the events that lead along it. */
function draw(transitions, firstLines) {
  const arrows = new Map();
  for (const { event, from, to } of transitions) {
    for (const state of from) {
      const arrow = `${state} --> ${to === "deleted" ? "[*]" : to}`;
      arrows.set(arrow, [...(arrows.get(arrow) ?? []), event]);
    }
  }
  const lines = [...arrows].map(([arrow, events]) => `${arrow}: ${events.join(", ")}`);
  return ["stateDiagram-v2", ...firstLines, ...lines].join("\n  ");
}

test("the diagrams in docs/tasks.md are the tables of transitions", () => {
  const page = readFileSync(join(ROOT, "docs", "tasks.md"), "utf8");
  const submissions = Object.entries(SUBMISSION_TRANSITIONS).map(([event, row]) => ({ event, ...row }));

  expect([...page.matchAll(/^```mermaid\n(.*?)\n```/gms)].map(([, diagram]) => diagram)).toEqual([
    draw(TASK_TRANSITIONS, ["[*] --> OPEN: add"]),
    draw(submissions, ["[*] --> draft: save", "[*] --> queued: close"]),
  ]);
});
