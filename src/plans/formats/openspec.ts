import { hasBox, isInContext, outermost, pathTo } from "../outline/blocks";
import { outlineFormat } from "../outline/format";
import { chain, Numbering } from "../outline/order";
import type { Heading, Item } from "../outline/outline";

/** The numbered heading above an item, or else the nearest one. A checklist among the notes has none. */
function groupOf(item: Item): Heading | undefined {
  const path = pathTo(item.heading);
  const numbered = path.filter(({ title }) => title.label);
  const whole = numbered.find(({ title }) => !title.label?.number.includes("."));
  return whole ?? numbered.at(-1) ?? (item.title.label || !isInContext(item.heading) ? item.heading : undefined);
}

export const openspec = outlineFormat("openspec", 'a heading like "## 1. Title" with boxes under it', (draft) => {
  const { headings, items } = draft.outline;
  const withBoxes = new Set(items.filter(hasBox).map(groupOf));
  const numbering = new Numbering(draft.plan.warnings);
  for (const group of outermost(headings.filter((heading) => withBoxes.has(heading) && pathTo(heading).length > 0))) {
    const task = draft.addHeading(group);
    if (group.title.label) numbering.add(group.title.label.number, task);
  }
  chain(draft.plan.tasks);
});
