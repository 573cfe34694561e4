import { hasBox } from "../outline/blocks";
import { addChild } from "../outline/draft";
import { outlineFormat } from "../outline/format";
import { chain, Numbering } from "../outline/order";
import type { Item } from "../outline/outline";
import type { PlanTask } from "../plan";

/** A box with no number is a detail of the task that holds it, or of a checklist, unless it stands among tasks. */
function taskItems(items: Item[]): Item[] {
  const boxes = items.filter(hasBox);
  const sections = new Set(boxes.filter(({ title }) => title.label).map(({ heading }) => heading));
  return boxes.filter(
    ({ title, parent, heading }) => title.label || (!parent && (sections.size === 0 || sections.has(heading))),
  );
}

export const kiro = outlineFormat("kiro", 'an item like "- [ ] 1. Title"', (draft) => {
  const { warnings } = draft.plan;
  const tasks = draft.addItems(taskItems(draft.outline.items));
  const numbering = new Numbering(warnings);
  // The tasks that may still get children, outermost first.
  const open: { item: Item; task: PlanTask; number?: string }[] = [];
  for (const [item, task] of tasks) {
    const number = item.title.label?.number;
    // 3.1 is a child of 3 even when it is not indented.
    let above = open.at(-1);
    while (above && item.start >= above.item.end && !number?.startsWith(`${above.number}.`)) {
      open.pop();
      above = open.at(-1);
    }
    open.push({ item, task, number });
    if (number) numbering.add(number, task);
    if (item.isOptional)
      task.fields.description = `The plan marks this as optional.\n${task.fields.description}`.trim();
    if (!above) continue;
    above.task.isGroup = true;
    addChild(above.task, task);
    if (item.isOptional && task.status === "OPEN" && above.task.status === "CLOSED") {
      task.status = "DEFERRED";
      warnings.add("Optional tasks that their ticked parent skipped were deferred", number ?? `line ${task.line}`);
    }
  }
  chain([...tasks.values()].filter(({ isGroup, status }) => !isGroup && status !== "DEFERRED"));
});
