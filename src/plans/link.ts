import { describeLoop } from "../tasks/edges";
import { type Edge, findCycle } from "../tasks/graph";
import { inheritedEdges } from "./inherit";
import type { Node, PlannedNode } from "./names";
import { inFile, PlanError, type PlanTask, type Reference } from "./plan";
import { finderOf } from "./references";
import type { Warnings } from "./warnings";

type LinedEdge = Edge<Node> & { line?: number; file?: string };

function refuseCycle(edges: LinedEdge[], family: Edge<Node>[]): void {
  const loop = findCycle(edges);
  if (!loop) return;
  const next = new Map(loop.slice(0, -1).map((node, index) => [node, loop[index + 1]]));
  const isInLoop = ({ taskId, blockerId }: Edge<Node>): boolean => next.get(taskId) === blockerId;
  const names = describeLoop(loop.map(({ name }) => name));
  const why = family.some(isInLoop) ? " (a parent waits for its children)" : "";
  const { line, file } = edges.find((edge) => edge.line && isInLoop(edge)) ?? {};
  inFile(file, () => {
    throw new PlanError(
      line,
      `This makes a cycle, in which each task waits for the next: ${names}${why}`,
      "CycleError",
    );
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
