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

/** The numbers below `count`, in groups that can be joined. */
export class Components {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count).fill(-1);
  }

  join(one: number, other: number): void {
    const root = this.rootOf(one);
    const otherRoot = this.rootOf(other);
    if (root !== otherRoot) this.parents[root] = otherRoot;
  }

  /** The member that stands for its whole group. */
  rootOf(member: number): number {
    const { parents } = this;
    let current = member;
    for (let parent = parents[current] ?? -1; parent >= 0; parent = parents[current] ?? -1) {
      // Each step halves the path for those who come later.
      const above = parents[parent] ?? -1;
      if (above < 0) return parent;
      parents[current] = above;
      current = above;
    }
    return current;
  }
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

function tasksInOrder<Id>(edges: Edge<Id>[]): Id[] {
  const waiting = edges.map(({ taskId }) => taskId);
  return blockersFirst(waiting, edges);
}

/** One cycle, in which each waits for the next and the last is the first again, or undefined when there is none. */
export function findCycle<Id>(edges: Edge<Id>[]): Id[] | undefined {
  const places = new Map(tasksInOrder(edges).map((id, place) => [id, place]));
  // Only an edge of a cycle can fail to have its blocker first.
  const back = edges.find(({ taskId, blockerId }) => (places.get(blockerId) ?? 0) >= (places.get(taskId) ?? 0));
  return back && [back.taskId].concat(pathTo(back.taskId, reach(back.blockerId, neighboursIn(edges, "up"))));
}

/** Gives each id a leader, which two ids share exactly when each waits for the other, directly or not. */
export function loopsOf<Id>(edges: Edge<Id>[]): Map<Id, Id> {
  const dependents = neighboursIn(edges, "down");
  const leaders = new Map<Id, Id>();
  for (const leader of tasksInOrder(edges).reverse()) {
    if (leaders.has(leader)) continue;
    const members = reach(leader, (id) => dependents(id).filter((other) => !leaders.has(other)));
    for (const id of members.keys()) leaders.set(id, leader);
  }
  return leaders;
}
