import { statSync } from "node:fs";
import { tryOr } from "../base/errors";
import type { Context } from "../context/context";

// A project has a row once it has facts of its own. These outlive its workstreams, so it must be known without them.

interface ProjectRow {
  id: number;
  repo: string;
  /** What a folder keeps when it is renamed, and no copy has. Null on a file system that records no birth time. */
  folder: string | null;
}

function identityOf(repo: string): string | null {
  const stats = tryOr(() => statSync(repo, { bigint: true }), undefined);
  // An inode's number is used again once its folder is deleted.
  return stats?.birthtimeNs ? `${stats.ino} ${stats.birthtimeNs}` : null;
}

/** The rows of the project at this path, following one whose folder has moved here. A fresh clone adds a second row. */
export function projectIdsAt({ store }: Context, repo: string): number[] {
  const rows = store.all<ProjectRow>("SELECT * FROM projects WHERE repo = ? OR folder = ?", repo, identityOf(repo));
  for (const row of rows) if (row.repo !== repo) store.update("projects", row, { repo });
  return rows.map(({ id }) => id);
}

export function ensureProject({ store }: Context, repo: string): number {
  const folder = identityOf(repo);
  const known = store.get<ProjectRow>("SELECT * FROM projects WHERE repo = ? AND folder IS ?", repo, folder);
  return (known ?? store.insert<ProjectRow>("projects", { repo, folder })).id;
}

/** For a move that a workstream has found, which may have been to another disk. */
export function moveProject({ store }: Context, from: string, to: string): void {
  store.run("UPDATE projects SET repo = ?, folder = ? WHERE repo = ?", to, identityOf(to), from);
}
