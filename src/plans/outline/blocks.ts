import type { Block, Heading, Item, Outline } from "./outline";

export const hasBox = (item: Item): boolean => item.box !== undefined;
export const isTicked = (item: Item): boolean => /[x✓✔✅]/iu.test(item.box ?? "");
export const isContext = ({ topic }: Heading): boolean => topic === "background" || topic === "afterword";

/** A heading and those above it, innermost first. The document's own title says nothing about a part of it. */
export function pathTo(heading: Heading | undefined): Heading[] {
  const path: Heading[] = [];
  for (let each = heading; each; each = each.parent) if (each.level > 1 || each.title.label) path.push(each);
  return path;
}

export const isInContext = (heading: Heading | undefined): boolean => pathTo(heading).some(isContext);

/** Of blocks in the file's order, those that are inside none of the others. */
export function outermost<Kind extends Block>(blocks: Kind[]): Kind[] {
  const kept: Kind[] = [];
  for (const block of blocks) if (block.start >= (kept.at(-1)?.end ?? 0)) kept.push(block);
  return kept;
}

/** The list items inside a block, found by bisection so that asking for every block stays cheap. */
export function itemsIn({ items }: Outline, block: Block): Item[] {
  const firstFrom = (position: number): number => {
    let [low, high] = [0, items.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((items[middle]?.start ?? 0) < position) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return items.slice(firstFrom(block.start + 1), firstFrom(block.end));
}

/** Items in sections such as "Notes" are no tasks, unless the file has no others: some lists follow "Overview" directly. */
export function outsideContext(items: Item[]): Item[] {
  const outside = items.filter(({ heading }) => !isInContext(heading));
  return outside.length > 0 ? outside : items;
}
