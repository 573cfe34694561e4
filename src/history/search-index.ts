import type { Context } from "../context/context";
import { RECORDED_TABLES } from "../store/schema";
import type { Store } from "../store/store";

// The index is brought up to date by a search, from the record of changes, so that no other verb pays for it.

export interface Document {
  id: number;
  kind: string;
  workstreamName: string;
  /** The task that it belongs to, or a message's sender. */
  name: string;
  archive: string | null;
  /** `w<id>` of its workstream, `p<id>` of its project, or `archive`. */
  home: string;
  text: string;
}

const IN_WORKSTREAM = "w.name AS workstream_name, NULL AS archive, 'w' || w.id AS home";

/** In the order in which results are given. Each selects its table as `d`. */
const SOURCES = Object.entries({
  tasks: `SELECT d.id, 'task' AS kind, d.name, concat_ws(char(10), title, description, d.name) AS text, ${IN_WORKSTREAM} FROM tasks d JOIN workstreams w ON w.id = workstream_id`,
  memories: `SELECT d.id, 'memory' AS kind, author AS name, text, ${IN_WORKSTREAM} FROM memories d JOIN workstreams w ON w.id = workstream_id`,
  notes: `SELECT d.id, 'note' AS kind, t.name, content AS text, ${IN_WORKSTREAM} FROM notes d JOIN tasks t ON t.id = task_id JOIN workstreams w ON w.id = workstream_id`,
  messages: `SELECT d.id, 'message' AS kind, sender AS name, text, ${IN_WORKSTREAM} FROM messages d JOIN workstreams w ON w.id = workstream_id`,
  log: `SELECT d.id, 'message' AS kind, source AS name, payload AS text, ${IN_WORKSTREAM} FROM (SELECT seq AS id, * FROM log WHERE kind != 'event') d JOIN workstreams w ON w.id = workstream_id`,
  archived_texts:
    "SELECT d.id, kind, name, text, workstream_name, label AS archive, 'archive' AS home FROM archived_texts d JOIN archived a ON a.id = archived_id",
  project_memories: `SELECT d.id, 'memory' AS kind, author AS name, text, NULL AS archive, 'p' || p.id AS home,
    coalesce((SELECT min(w.name) FROM workstreams w WHERE w.repo = p.repo), p.repo) AS workstream_name
    FROM project_memories d JOIN projects p ON p.id = project_id`,
});

// A row's number in the index puts its kind first, and then the newest first.
const SPAN = 2 ** 40;
const rowidOf = (source: number, id: number): number => (source + 1) * SPAN - id;

export function documentAt(store: Store, rowid: number): Document | undefined {
  const source = Math.floor(rowid / SPAN);
  return store.get(`${SOURCES[source]?.[1]} WHERE d.id = ?`, rowidOf(source, 0) - rowid);
}

/** Scripts that have no spaces are indexed a character at a time, and a word of them is searched as a phrase. */
export const spaced = (text: string): string =>
  text.normalize("NFKC").replace(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/gu, " $& ");

const BATCH = 5000;
const CHANGED_ROWS = "SELECT DISTINCT row_id FROM changes WHERE id > ? AND id <= ? AND +table_name = ?";
const INDEX_ROW = "REPLACE INTO search (rowid, home, text) VALUES (CAST(? AS INTEGER), ?, ?)";

/** Indexes a batch of what has changed in one table, and says whether there may be more. */
function catchUp(store: Store, source: number, table: string): boolean {
  const isRecorded = RECORDED_TABLES.includes(table);
  const cursor = (): number => store.number("SELECT last FROM search_cursors WHERE source = ?", table);
  const end = store.number(`SELECT max(rowid) FROM ${isRecorded ? "changes" : table}`);
  if (cursor() >= end) return false;
  store.write(() => {
    const from = cursor();
    const to = Math.max(from, Math.min(end, from + BATCH));
    const ids = isRecorded
      ? store.column<number>(CHANGED_ROWS, from, to, table)
      : store.column<number>(`SELECT id FROM (${SOURCES[source]?.[1]}) WHERE id > ? AND id <= ?`, from, to);
    for (const rowid of ids.map((id) => rowidOf(source, id)).sort((a, b) => a - b)) {
      const document = documentAt(store, rowid);
      if (document) store.run(INDEX_ROW, rowid, document.home, spaced(document.text));
      else store.run("DELETE FROM search WHERE rowid = CAST(? AS INTEGER)", rowid);
    }
    store.run("REPLACE INTO search_cursors (source, last) VALUES (?, ?)", table, to);
  });
  return true;
}

export function updateIndex({ store }: Context): void {
  for (const [source, [table]] of SOURCES.entries()) while (catchUp(store, source, table));
}
