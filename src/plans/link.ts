import { describeLoop } from "../tasks/edges";
import { blockersFirst, type Edge, findCycle, loopsOf, neighboursIn } from "../tasks/graph";
import type { Node, PlannedNode } from "./names";
import { inFile, PlanError, type PlanTask, type Reference } from "./plan";
import { finderOf } from "./references";
import type { Warnings } from "./warnings";

type LinedEdge = Edge<Node> & { line?: number; file?: string };

const MAX_INHERITED = 2_000_000;

/** What each child must wait for because an ancestor does. `all` has no cycle, and these edges add none. */
function inheritedEdges(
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

function refuseCycle(edges: LinedEdge[], family: Edge<Node>[]): void {
  const loop = findCycle(edges);
  if (!loop) return;
  const next = new Map(loop.slice(0, -1).map((node, index) => [node, loop[index + 1]]));
  const isInLoop = ({ taskId, blockerId }: Edge<Node>): boolean => next.get(taskId) === blockerId;
  const names = describeLoop(loop.map(({ name }) => name));
  const why = family.some(isInLoop) ? " (a parent waits for its children)" : "";
  const { line, file } = edges.find((edge) => edge.line && isInLoop(edge)) ?? {};
  const message = `This makes a cycle, in which each task waits for the next: ${names}${why}`;
  inFile(file, () => {
    throw new PlanError(line, message, "CycleError");
  });
}

/** The edges that a plan asks for, and its tasks that have children. `kept` are the workstream's edges that will remain beside them. */
export function linkTasks(
  planned: PlannedNode[],
  others: Node[],
  kept: Edge<Node>[],
  warnings: Warnings,
): { edges: Edge<Node>[]; parents: Set<Node> } {
  const find = finderOf(others.concat(planned), warnings);
  const nodes = new Map<PlanTask, Node>(planned.map((node) => [node.planned, node]));
  const [stated, family]: [LinedEdge[], LinedEdge[]] = [[], []];
  const resolve = (link: Reference | PlanTask): Node[] =>
    "text" in link ? find(link) : [nodes.get(link) ?? []].flat();
  for (const node of planned) {
    const { after, parents, line, file } = node.planned;
    inFile(file, () => {
      for (const link of after)
        for (const blockerId of resolve(link))
          stated.push({ taskId: node, blockerId, line: "text" in link ? link.line : line, file });
      for (const link of parents)
        for (const taskId of resolve(link)) family.push({ taskId, blockerId: node, line, file });
    });
  }
  const all = stated.concat(family, kept);
  refuseCycle(all, family);
  const edges = stated.concat(family, inheritedEdges({ family, stated, all }, warnings));
  return { edges, parents: new Set(family.map(({ taskId }) => taskId)) };
}
