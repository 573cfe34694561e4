import { type Edge, loopsOf } from "../tasks/graph";
import { separateDuplicates } from "./duplicates";
import type { Plan, PlanTask, Reference } from "./plan";

type Link = Reference | PlanTask;

/** No tracker nests deeper, and the limit ends a walk among parents that form a loop. */
const MOST_ANCESTORS = 10;

const isTask = (link: Link): link is PlanTask => !("text" in link);
const nameOf = (task: PlanTask): string => task.id ?? task.fields.title;

/** `TASK-007` and `task-7` are one id. */
const plainId = (id: string): string => id.toLowerCase().replace(/(?<!\d)0+(?=\d)/g, "");

function resolveLinks(tasks: PlanTask[]): void {
  const byId = new Map(tasks.toReversed().map((task) => [plainId(task.id ?? ""), task]));
  for (const task of tasks) {
    const prefix = /^\D*/.exec(task.id ?? "")?.[0] ?? "";
    const resolve = (link: Link): Link => {
      if (isTask(link)) return link;
      // Backlog.md takes a bare number, and keeps `task-` in old links after a project changes its prefix.
      const underOwnPrefix = link.text.replace(/^(task-)?(?=\d)/i, () => prefix);
      return byId.get(plainId(link.text)) ?? byId.get(plainId(underOwnPrefix)) ?? { ...link, text: underOwnPrefix };
    };
    task.after = [...new Set(task.after.map(resolve))];
    task.parents = [...new Set(task.parents.map(resolve))].filter((parent) => parent !== task);
  }
}

/** People mark a subtask as blocked by its parent to show where it belongs, but here a parent waits for its children. */
function dropLinksToAncestors(task: PlanTask, { warnings }: Plan): void {
  const family = new Set<Link>([task]);
  for (const member of family)
    for (const parent of isTask(member) ? member.parents.slice(0, MOST_ANCESTORS) : [])
      if (family.size <= MOST_ANCESTORS) family.add(parent);
  for (const link of task.after)
    if (isTask(link) && family.has(link))
      warnings.add("Links from a task to itself or its parent were left out", `${nameOf(task)} -> ${nameOf(link)}`);
  task.after = task.after.filter((link) => !family.has(link));
}

/** A cycle in finished work holds nobody up, so it refuses nothing. */
function dropFinishedCycles(tasks: PlanTask[], { warnings }: Plan): void {
  const edges = tasks.flatMap((task): Edge<Link>[] => [
    ...task.after.map((blockerId) => ({ taskId: task, blockerId })),
    ...task.parents.map((taskId) => ({ taskId, blockerId: task })),
  ]);
  const loops = loopsOf(edges);
  for (const task of tasks.filter(({ status }) => status === "CLOSED"))
    task.after = task.after.filter((link) => {
      if (!isTask(link) || loops.get(link) !== loops.get(task)) return true;
      warnings.add("Links that make a cycle in finished work were left out", `${nameOf(task)} -> ${nameOf(link)}`);
      return false;
    });
}

/** Mends what a tracker allows and a task graph does not. It needs every file, since links cross between them. */
export function settleTrackerLinks(plan: Plan, tasks: PlanTask[]): void {
  separateDuplicates(plan, tasks);
  resolveLinks(tasks);
  const parents = new Set(tasks.flatMap((task) => task.parents));
  for (const task of tasks) {
    if (task.after.length > 0) dropLinksToAncestors(task, plan);
    // An epic that has not been broken down is still work for somebody.
    if (!parents.has(task)) task.isGroup = undefined;
  }
  dropFinishedCycles(tasks, plan);
}
