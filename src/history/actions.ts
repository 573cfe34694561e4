import { isInside, realPath } from "../base/paths";
import { isoTime } from "../base/text";
import type { Context } from "../context/context";

export interface ActionRow {
  id: number;
  workstreamId: number;
  workstreamName: string;
  actor: string;
  summary: string;
  firstChange: number;
  lastChange: number;
  firstSeq: number;
  lastSeq: number;
  /** The action that this one took back, and the one that has taken this one back. */
  undoes: number | null;
  undoneBy: number | null;
  createdAt: number;
}

export interface Action extends Pick<ActionRow, "id" | "workstreamName" | "actor" | "summary" | "undoes" | "undoneBy"> {
  createdAt: string;
}

export const toAction = ({ id, workstreamName, actor, summary, undoes, undoneBy, createdAt }: ActionRow): Action => ({
  ...{ id, workstreamName, actor, summary, undoes, undoneBy },
  createdAt: isoTime(createdAt),
});

export const lookUpAction = ({ store }: Context, id: number | string): ActionRow | undefined =>
  store.get("SELECT * FROM actions WHERE id = ?", id);

/** The destroyed workstreams that the caller may mean: by name, or else those of the project that it is in. */
export function destroyedHere({ store, cwd }: Context, name: string | undefined): number[] {
  const all = store.all<{ id: number; name: string; repo: string }>(
    "SELECT * FROM destroyed WHERE id NOT IN (SELECT id FROM workstreams)",
  );
  return all
    .filter((each) => (name === undefined ? isInside(realPath(cwd), each.repo) : each.name === name))
    .map(({ id }) => id);
}

/** Newest first. With `actor`, only that one's actions which stand, and which are no undos themselves. */
export function recentActions({ store }: Context, workstreamIds: number[], limit: number, actor?: string): ActionRow[] {
  const test = actor === undefined ? "" : "AND actor = ? AND undoes IS NULL AND undone_by IS NULL";
  const sql = `SELECT * FROM actions WHERE workstream_id = ? ${test} ORDER BY id DESC LIMIT ?`;
  return workstreamIds
    .flatMap((id) => store.all<ActionRow>(sql, id, ...(actor === undefined ? [] : [actor]), limit))
    .sort((a, b) => b.id - a.id)
    .slice(0, limit);
}
