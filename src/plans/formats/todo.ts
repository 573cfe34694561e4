import { readBody, startsWithOwnKey } from "../markdown-task";
import { hasBox, outsideContext, pathTo } from "../outline/blocks";
import { addChild } from "../outline/draft";
import { outlineFormat } from "../outline/format";
import type { Item } from "../outline/outline";
import type { PlanTask } from "../plan";

/** Where a list has boxes, a plain bullet is a remark, unless its section is a list of work that has none. */
function taskItems(all: Item[]): Item[] {
  const items = outsideContext(all).filter(({ title }) => title.text || title.label);
  const withBoxes = new Set(items.filter(hasBox).map(({ heading }) => heading));
  return items.filter((item) => {
    if (hasBox(item) || item.parent) return hasBox(item);
    const isWork = pathTo(item.heading).some(({ topic }) => topic === "list" || topic === "done");
    return withBoxes.size === 0 || (isWork && !withBoxes.has(item.heading));
  });
}

export const todo = outlineFormat("todo", 'an item like "- Title" or "- [ ] Title"', (draft) => {
  const tasks = draft.addItems(taskItems(draft.outline.items));
  const bare = new Set([...tasks.values()].filter(({ fields }) => !fields.description));
  for (const [item, task] of tasks) {
    const body = task.fields.description?.split("\n") ?? [];
    const lines = body.map((text, index) => ({ text, number: task.line + index + 1, isLiteral: false }));
    if (startsWithOwnKey(lines)) readBody(task, lines, draft.plan.warnings);
    const parent = item.parent && tasks.get(item.parent);
    if (parent) {
      // A parent that says more than its title, or is open though its parts are done, has work of its own.
      if (task.status === "OPEN" && bare.has(parent)) parent.isGroup = true;
      addChild(parent, task);
    } else addPlace(task, item);
  }
});

/** "Add tests" means little without the heading or the bullet that it is under. */
function addPlace({ fields }: PlanTask, { heading, parent }: Item): void {
  const above = [parent, ...pathTo(heading)].flatMap((block) => block?.title.text || []);
  if (above.length > 0)
    fields.description = `${fields.description}\n\nListed under: ${above.reverse().join(" > ")}`.trimStart();
}
