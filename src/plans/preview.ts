import { groupBy } from "../base/list";
import type { Scope } from "../context/context";
import { filesOverlap } from "../tasks/files";
import { blockersFirst } from "../tasks/graph";
import { NO_FILE } from "../tasks/stored-plan";
import type { Status } from "../tasks/task";
import { comparePlan, type Difference } from "./compare";
import { countImport, explainingFaults, type Imported } from "./import";
import type { Node } from "./names";
import { originOf } from "./origin";
import { type PlanFile, type ReadOptions, readPlans } from "./read";

export interface PlanPreview extends Imported {
  tasks: { name: string; title: string; status: Status; blockedBy: string[]; isGroup: boolean }[];
  /** The headings of the sections that every brief would carry. The text above them all has an empty one. */
  context: string[];
  /** How many of its open tasks can run at once, in the round that has the most. */
  width: number;
}

/** Comparing every pair of tasks' files is worth its time only in a round that a crew could staff. */
const MOST_COMPARED = 100;

function countSideBySide(round: Node[]): number {
  if (round.length > MOST_COMPARED) return round.length;
  const taken: string[] = [];
  return round.filter(({ planned }) => {
    const files = planned?.fields.files ?? [];
    if (filesOverlap(files, taken)) return false;
    taken.push(...files);
    return true;
  }).length;
}

/** Each task is in the round after that of its last blocker. A group has no work, and so takes up no round. */
function widestRound(open: Node[], { blockersOf }: Difference, isGroup: (node: Node) => boolean): number {
  const isOpen = new Set(open);
  const edges = open.flatMap((taskId) =>
    blockersOf(taskId).flatMap((blockerId) => (isOpen.has(blockerId) ? { taskId, blockerId } : [])),
  );
  const rounds = new Map<Node, number>();
  for (const node of blockersFirst(open, edges)) {
    const last = blockersOf(node).reduce((most, blocker) => Math.max(most, rounds.get(blocker) ?? 0), 0);
    rounds.set(node, isGroup(node) ? last : last + 1);
  }
  const withWork = open.filter((node) => !isGroup(node));
  let widest = 0;
  for (const round of groupBy(withWork, (node) => rounds.get(node)).values())
    if (round.length > widest) widest = Math.max(widest, countSideBySide(round));
  return widest;
}

/** What an import would do, with nothing changed. With no scope, the plan is held against an empty workstream. */
export function previewPlan(files: PlanFile[], options: ReadOptions, scope?: Scope): PlanPreview {
  return explainingFaults(files, () => {
    const plan = readPlans(files, options);
    const source = scope ? originOf(files, [], scope.cwd, scope.workstream.repo).source : NO_FILE;
    const compare = (): Difference => comparePlan(scope, plan, source);
    const difference = scope ? scope.store.read(compare) : compare();
    const { planned, added, updated, blockersOf } = difference;
    const changesOf = (node: Node) => (node.row ? updated.get(node.row) : added.get(node));
    const statusOf = (node: Node): Status => changesOf(node)?.status ?? node.row?.status ?? "OPEN";
    const isGroup = (node: Node): boolean => (changesOf(node)?.isGroup ?? node.row?.isGroup) === 1;
    const open = planned.filter((node) => statusOf(node) === "OPEN");
    return {
      ...countImport(plan, difference),
      tasks: planned.map((node) => ({
        name: node.name,
        title: node.title,
        status: statusOf(node),
        blockedBy: blockersOf(node).map(({ name }) => name),
        isGroup: isGroup(node),
      })),
      context: (plan.context ?? []).filter(({ text }) => text.trim()).map(({ heading }) => heading),
      width: widestRound(open, difference, isGroup),
    };
  });
}
