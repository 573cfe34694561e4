import { MusterError, step } from "../base/errors";
import type { Context } from "../context/context";
import { describeLoop } from "../tasks/edges";
import { blockersFirst, type Edge, neighboursIn, pathTo, reach } from "../tasks/graph";

/** For a change that has written edges by other means than the task verbs. Throwing rolls it back. */
export function refuseAnyCycle({ store }: Context, doing: string): void {
  const edges = store.all<Edge>("SELECT task_id, blocker_id FROM edges");
  const places = new Map(
    blockersFirst(
      edges.map(({ taskId }) => taskId),
      edges,
    ).map((id, place) => [id, place]),
  );
  // Only an edge of a cycle can fail to have its blocker first.
  const closing = edges.find(({ taskId, blockerId }) => (places.get(blockerId) ?? 0) >= (places.get(taskId) ?? 0));
  if (!closing) return;
  const loop = [closing.taskId, ...pathTo(closing.taskId, reach(closing.blockerId, neighboursIn(edges, "up")))];
  const names = loop.flatMap((id) => store.column<string>("SELECT name FROM tasks WHERE id = ?", id));
  throw new MusterError(
    "CycleError",
    `${doing} would make a cycle, in which each task waits for the next: ${describeLoop(names)}`,
    [step("see the graph", "mu task tree")],
  );
}
