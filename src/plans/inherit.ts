import { blockersFirst, type Edge, loopsOf, neighboursIn } from "../tasks/graph";
import type { Node } from "./names";
import { PlanError } from "./plan";
import type { Warnings } from "./warnings";

const MAX_INHERITED = 2_000_000;

/** What each child must wait for because an ancestor does. `all` has no cycle, and these edges add none. */
export function inheritedEdges(
  { family, stated, all }: Record<"family" | "stated" | "all", Edge<Node>[]>,
  warnings: Warnings,
): Edge<Node>[] {
  if (family.length === 0) return [];
  const [childrenOf, blockersOf] = [neighboursIn(family, "up"), neighboursIn(stated, "up")];
  const children = new Set(family.map(({ blockerId }) => blockerId));
  const roots = family.map(({ taskId }) => taskId).filter((node) => !children.has(node));
  // In this order a task's descendants are the stretch just before it.
  const order = blockersFirst(roots, family);
  const spans = new Map<Node, { first: number; last: number }>();
  for (const [last, node] of order.entries()) {
    const first = childrenOf(node).reduce((least, child) => Math.min(least, spans.get(child)?.first ?? least), last);
    spans.set(node, { first, last });
  }

  const handedDown = new Map<Node, Node[]>();
  const edges: Edge<Node>[] = [];
  for (const parent of order.toReversed()) {
    const { first = 0, last = 0 } = spans.get(parent) ?? {};
    const outside = blockersOf(parent).filter((blocker) => {
      const place = spans.get(blocker)?.last ?? -1;
      return place < first || place > last;
    });
    const blockers = [...new Set(outside.concat(handedDown.get(parent) ?? []))];
    for (const child of childrenOf(parent)) {
      handedDown.set(child, blockers.concat(handedDown.get(child) ?? []));
      for (const blocker of blockers) edges.push({ taskId: child, blockerId: blocker });
      if (edges.length > MAX_INHERITED) {
        const message = `Children inherit at most ${MAX_INHERITED} blockers in all: nest the plan less deeply`;
        throw new PlanError(child.planned?.line, message, "LimitError");
      }
    }
  }
  if (edges.length === 0) return edges;

  const loops = loopsOf(all.concat(edges));
  return edges.filter(({ taskId, blockerId }) => {
    if (loops.get(taskId) !== loops.get(blockerId)) return true;
    warnings.add(
      "A parent's blocker was not passed down, as it would make a cycle",
      `${taskId.name} -> ${blockerId.name}`,
    );
    return false;
  });
}
