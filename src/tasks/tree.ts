import type { Scope } from "../context/context";
import { allEdges } from "./edges";
import { type Edge, neighboursIn, reach } from "./graph";
import { findTask, type TaskRow } from "./task";

export interface TreeNode extends Pick<TaskRow, "name" | "title" | "status" | "ownerName" | "needsPerson"> {
  /** Its blockers, or its dependents when the tree goes down. */
  children: string[];
}

/** A flat list, since nested JSON could not be read at every depth that a graph may have. */
export interface Tree {
  direction: "up" | "down";
  roots: string[];
  items: TreeNode[];
  count: number;
}

/** Only those that can be reached from a task, so that a small tree is cheap in a large graph. */
function edgesFrom({ store }: Scope, id: number, direction: Tree["direction"]): Edge[] {
  const [from, to] = direction === "up" ? ["task_id", "blocker_id"] : ["blocker_id", "task_id"];
  return store.all(
    `WITH RECURSIVE reached (node) AS (SELECT ? UNION SELECT ${to} FROM edges JOIN reached ON ${from} = node)
     SELECT task_id, blocker_id FROM reached JOIN edges ON ${from} = node`,
    id,
  );
}

/** What a task waits for, or with `down` what waits for it. With no task, the whole graph. */
export function taskTree(scope: Scope, reference: string | undefined, { down }: { down?: boolean }): Tree {
  return scope.store.read(() => {
    const direction = down ? "down" : "up";
    const root = reference === undefined ? undefined : findTask(scope, reference);
    const edges = root ? edgesFrom(scope, root.id, direction) : allEdges(scope);
    const [children, parents] = [neighboursIn(edges, direction), neighboursIn(edges, down ? "up" : "down")];
    const rows = scope.store.all<Omit<TreeNode, "children"> & { id: number }>(
      `SELECT id, name, title, status, owner_name, needs_person FROM tasks
       WHERE ${root ? "id IN (SELECT value FROM json_each(?))" : "workstream_id = ?"} ORDER BY id`,
      root ? JSON.stringify([...reach(root.id, children).keys()]) : scope.workstream.id,
    );
    const names = new Map(rows.map(({ id, name }) => [id, name]));
    const items = rows.map(({ id, ...node }) => ({
      ...node,
      children: children(id).flatMap((child) => names.get(child) ?? []),
    }));
    const roots = root ? [root] : rows.filter(({ id }) => parents(id).length === 0);
    return { direction, roots: roots.map(({ name }) => name), items, count: items.length };
  });
}
