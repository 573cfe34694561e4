import type { Scope } from "../context/context";
import { allEdges } from "./edges";
import { neighboursIn, reach } from "./graph";
import { findTask, type TaskRow } from "./task";

export interface TreeNode extends Pick<TaskRow, "name" | "title" | "status" | "ownerName"> {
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

/** What a task waits for, or with `down` what waits for it. With no task, the whole graph. */
export function taskTree(scope: Scope, reference: string | undefined, { down }: { down?: boolean }): Tree {
  return scope.store.read(() => {
    const direction = down ? "down" : "up";
    const rows = scope.store.all<Omit<TreeNode, "children"> & { id: number }>(
      "SELECT id, name, title, status, owner_name FROM tasks WHERE workstream_id = ? ORDER BY id",
      scope.workstream.id,
    );
    const edges = allEdges(scope);
    const [children, parents] = [neighboursIn(edges, direction), neighboursIn(edges, down ? "up" : "down")];
    const root = reference === undefined ? undefined : findTask(scope, reference);
    const included = root && reach(root.id, children);
    const names = new Map(rows.map(({ id, name }) => [id, name]));
    const items = rows
      .filter(({ id }) => !included || included.has(id))
      .map(({ id, ...node }) => ({ ...node, children: children(id).flatMap((child) => names.get(child) ?? []) }));
    const roots = root ? [root] : rows.filter(({ id }) => parents(id).length === 0);
    return { direction, roots: roots.map(({ name }) => name), items, count: items.length };
  });
}
