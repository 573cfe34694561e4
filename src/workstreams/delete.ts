import type { Scope } from "../context/context";

/** Deletes the workstream's rows. Its name and project are remembered, so that undo can find it. */
export function deleteWorkstream({ store, workstream: { id, name, repo } }: Scope): void {
  store.run("REPLACE INTO destroyed (id, name, repo) VALUES (?, ?, ?)", id, name, repo);
  store.run("DELETE FROM workstreams WHERE id = ?", id);
}
