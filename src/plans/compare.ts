import type { Scope } from "../context/context";
import { changedFields } from "../store/store";
import { allTasks } from "../tasks/bulk";
import { allEdges } from "../tasks/edges";
import { toColumns } from "../tasks/fields";
import { type Edge, neighboursIn } from "../tasks/graph";
import { type PlanRow, plansOf } from "../tasks/stored-plan";
import type { Status, TaskEdit, TaskRow } from "../tasks/task";
import { linkTasks } from "./link";
import { identify, type Node, nameTasks, type PlannedNode } from "./names";
import { atLine, inFile, type Plan, type PlanTask } from "./plan";
import type { Warnings } from "./warnings";

type Columns = Omit<TaskEdit, "status"> & { status?: Status };

/** All that an import would write. */
export interface Difference {
  /** The stored plan that it is a later state of. */
  stored: PlanRow | undefined;
  /** Its tasks, in its own order. */
  planned: PlannedNode[];
  /** What a task would wait for afterwards. */
  blockersOf(node: Node): Node[];
  added: Map<Node, Columns>;
  updated: Map<TaskRow, Columns>;
  linked: Edge<Node>[];
  unlinked: Edge<Node>[];
}

/** A plan can only finish a task or set it aside, and only one that nobody holds. */
function nextStatus({ name, row, planned }: PlannedNode, warnings: Warnings): Status {
  const wanted = planned.status === "IN_PROGRESS" ? "OPEN" : planned.status;
  if (!row && wanted !== planned.status) warnings.add("In progress, but with no owner here, so now OPEN", name);
  if (!row || row.status === wanted) return wanted;
  const isFree = row.status === "OPEN" || (row.status === "DEFERRED" && wanted !== "OPEN");
  if (isFree && !(wanted === "CLOSED" && row.needsPlan)) return wanted;
  if (row.status !== planned.status) warnings.add("Kept the status that they have here", `${name} (${row.status})`);
  return row.status;
}

function warnOfKeptFields(row: TaskRow, columns: Partial<TaskRow>, warnings: Warnings): void {
  const kind = "Kept, since the plan does not set them (an empty value clears one)";
  if (row.checkCommand && columns.checkCommand === undefined) warnings.add(kind, `check of ${row.name}`);
  if (row.role && columns.role === undefined) warnings.add(kind, `role of ${row.name}`);
  if (row.files !== "[]" && columns.files === undefined) warnings.add(kind, `files of ${row.name}`);
}

/** A parent that says nothing beyond its title leaves all the work to its children. */
const hasNoWork = ({ isGroup, fields }: PlanTask): boolean =>
  isGroup ?? !(fields.description?.trim() || fields.check || fields.role || fields.files?.length);

/** With no scope, it is compared with an empty workstream. */
export function comparePlan(scope: Scope | undefined, { tasks, warnings }: Plan, source: string): Difference {
  const rows = scope ? allTasks(scope).sort((a, b) => a.id - b.id) : [];
  const { stored, matchable } = identify(source, tasks, scope ? plansOf(scope) : [], rows);
  const planned = nameTasks(tasks, new Map(rows.map((row) => [row.name, row])), matchable);
  const byId = new Map<number, Node>(rows.map((row) => [row.id, { name: row.name, title: row.title, row }]));
  for (const node of planned) if (node.row) byId.set(node.row.id, node);
  const present = (scope ? allEdges(scope) : []).map(({ taskId, blockerId }) => ({
    taskId: byId.get(taskId) as Node,
    blockerId: byId.get(blockerId) as Node,
  }));
  // An import replaces only the edges between the plan's own tasks. Those to or from other tasks stay.
  const kept = present.filter(({ taskId, blockerId }) => !(taskId.planned && blockerId.planned));
  const others = [...byId.values()].filter((node) => !node.planned);
  const { edges, parents } = linkTasks(planned, others, kept, warnings);
  const wantedOf = neighboursIn(edges, "up");
  const presentOf = neighboursIn(present, "up");

  const blockersOf = (node: Node): Node[] => [
    ...new Set([...wantedOf(node), ...presentOf(node).filter((blocker) => !(node.planned && blocker.planned))]),
  ];

  const [added, updated] = [new Map<Node, Columns>(), new Map<TaskRow, Columns>()];
  const [linked, unlinked]: [Edge<Node>[], Edge<Node>[]] = [[], []];
  const relink = (taskId: Node): boolean => {
    const count = linked.length + unlinked.length;
    const missing = new Set(wantedOf(taskId));
    for (const blockerId of presentOf(taskId)) {
      if (missing.delete(blockerId) || !taskId.planned || !blockerId.planned) continue;
      unlinked.push({ taskId, blockerId });
      warnings.add("Blockers that the plan does not have were removed", `${taskId.name} -> ${blockerId.name}`);
    }
    for (const blockerId of missing) linked.push({ taskId, blockerId });
    return linked.length + unlinked.length > count;
  };
  for (const node of planned) {
    const { file, line, fields } = node.planned;
    const columns: Columns = inFile(file, () => atLine(line, () => toColumns(fields)));
    columns.isGroup = Number(
      parents.has(node) && hasNoWork(node.planned) && !node.row?.checkCommand && !node.row?.claimedAt,
    );
    columns.status = nextStatus(node, warnings);
    const isRelinked = relink(node);
    if (node.row) {
      const changes = changedFields<TaskRow>(node.row, columns) as Columns;
      if (isRelinked || Object.keys(changes).length > 0) updated.set(node.row, changes);
      if (changes.description !== undefined && node.row.status === "CLOSED" && node.planned.status !== "CLOSED")
        warnings.add("Changed, but closed here, so they run again only after mu task open", node.name);
      warnOfKeptFields(node.row, columns, warnings);
    } else added.set(node, columns);
  }
  for (const node of others) if (relink(node) && node.row) updated.set(node.row, {});
  return { stored, planned, blockersOf, added, updated, linked, unlinked };
}
