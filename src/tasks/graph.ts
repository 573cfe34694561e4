import { groupBy } from "../base/list";

// Pure functions, iterative and linear in tasks plus edges, since a graph's depth has no limit.

export interface Edge<Id = number> {
  taskId: Id;
  blockerId: Id;
}

export type Neighbours<Id = number> = (id: Id) => Id[];

/** Each task's blockers when going up, and its dependents when going down. */
export function neighboursIn<Id>(edges: Edge<Id>[], direction: "up" | "down"): Neighbours<Id> {
  const [from, to] = direction === "up" ? (["taskId", "blockerId"] as const) : (["blockerId", "taskId"] as const);
  const groups = groupBy(edges, (edge) => edge[from]);
  return (id) => groups.get(id)?.map((edge) => edge[to]) ?? [];
}

/** All that can be reached from `start`, nearest first, each with the one that it was reached from. */
export function reach<Id>(start: Id, next: Neighbours<Id>): Map<Id, Id | undefined> {
  const reached = new Map<Id, Id | undefined>([[start, undefined]]);
  for (const id of reached.keys()) for (const other of next(id)) if (!reached.has(other)) reached.set(other, id);
  return reached;
}

/** The way from the start of a `reach` to one of the ids in it, both ends included. */
export function pathTo<Id>(end: Id, reached: Map<Id, Id | undefined>): Id[] {
  const path: Id[] = [];
  for (let id: Id | undefined = end; id !== undefined; id = reached.get(id)) path.push(id);
  return path.reverse();
}

/** The groups of tasks that the edges connect. */
export function components<Id>(ids: Id[], edges: Edge<Id>[]): Id[][] {
  const [up, down] = [neighboursIn(edges, "up"), neighboursIn(edges, "down")];
  const placed = new Set<Id>();
  const groups: Id[][] = [];
  for (const id of ids) {
    if (placed.has(id)) continue;
    const group = [...reach(id, (each) => up(each).concat(down(each))).keys()];
    for (const member of group) placed.add(member);
    groups.push(group);
  }
  return groups;
}

/** The ids and all that they wait for, each after its blockers, and otherwise in the order given. */
export function blockersFirst<Id>(ids: Id[], edges: Edge<Id>[]): Id[] {
  const blockers = neighboursIn(edges, "up");
  const [entered, order] = [new Set<Id>(), [] as Id[]];
  const stack = ids.toReversed().map((id) => ({ id, isLeaving: false }));
  for (let top = stack.pop(); top; top = stack.pop()) {
    if (top.isLeaving) order.push(top.id);
    if (entered.has(top.id)) continue;
    entered.add(top.id);
    stack.push({ id: top.id, isLeaving: true });
    for (const id of blockers(top.id)) stack.push({ id, isLeaving: false });
  }
  return order;
}
