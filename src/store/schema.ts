import { upgradeToFormat2 } from "./format-2";
import type { Connection } from "./sqlite";

/** "MSTR": marks the file as ours. */
export const APPLICATION_ID = 0x4d535452;

const OPEN_BLOCKER =
  "SELECT 1 FROM edges JOIN tasks b ON b.id = blocker_id WHERE task_id = t.id AND b.status != 'CLOSED'";
const UNFINISHED = "status IN ('OPEN', 'IN_PROGRESS')";

const VIEWS = {
  ready: `status = 'OPEN' AND NOT EXISTS (${OPEN_BLOCKER})`,
  blocked: `status = 'OPEN' AND EXISTS (${OPEN_BLOCKER})`,
  goals: `${UNFINISHED} AND NOT EXISTS (SELECT 1 FROM edges JOIN tasks d ON d.id = task_id WHERE blocker_id = t.id AND d.${UNFINISHED})`,
};

// Times are milliseconds since the epoch. Ids are never reused, so that undo can put a row back under its own.
const TABLES = `
CREATE TABLE workstreams (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL UNIQUE,
  token TEXT NOT NULL,
  repo TEXT NOT NULL,
  target TEXT,
  cli TEXT,
  crew TEXT,
  permissions TEXT NOT NULL DEFAULT 'ask',
  gate TEXT,
  gate_timeout REAL NOT NULL DEFAULT 1800,
  setup TEXT,
  copy TEXT NOT NULL DEFAULT '[]' CHECK (json_type(copy) = 'array'),
  notify TEXT,
  created_at INTEGER NOT NULL
) STRICT;

CREATE TABLE sessions (
  workstream_id INTEGER PRIMARY KEY REFERENCES workstreams ON DELETE CASCADE,
  socket TEXT NOT NULL
) STRICT;

CREATE TABLE tasks (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  name TEXT NOT NULL,
  title TEXT NOT NULL,
  description TEXT NOT NULL DEFAULT '',
  status TEXT NOT NULL DEFAULT 'OPEN' CHECK (status IN ('OPEN', 'IN_PROGRESS', 'CLOSED', 'REJECTED', 'DEFERRED')),
  impact INTEGER NOT NULL DEFAULT 50 CHECK (impact BETWEEN 1 AND 100),
  effort_days REAL NOT NULL DEFAULT 1 CHECK (effort_days > 0),
  files TEXT NOT NULL DEFAULT '[]' CHECK (json_type(files) = 'array'),
  role TEXT,
  check_command TEXT,
  needs_plan INTEGER NOT NULL DEFAULT 0,
  plan_state TEXT CHECK (plan_state IN ('proposed', 'sent_back', 'approved')),
  plan_author TEXT,
  owner_name TEXT,
  lost_by TEXT,
  evidence TEXT,
  landing TEXT CHECK (landing IN ('pending', 'landed', 'failed')),
  work_commit TEXT,
  work_prior TEXT,
  work_agent TEXT,
  landed_from TEXT,
  landed_to TEXT,
  attempts INTEGER NOT NULL DEFAULT 0,
  given_up INTEGER NOT NULL DEFAULT 0,
  reminders INTEGER NOT NULL DEFAULT 0,
  api_errors INTEGER NOT NULL DEFAULT 0,
  claimed_at INTEGER,
  created_at INTEGER NOT NULL,
  updated_at INTEGER NOT NULL,
  UNIQUE (workstream_id, name)
) STRICT;
CREATE INDEX tasks_by_roi ON tasks (workstream_id, status, impact / effort_days DESC, id);
CREATE INDEX tasks_in_trouble ON tasks (workstream_id) WHERE attempts > 0;
CREATE INDEX tasks_to_approve ON tasks (workstream_id) WHERE plan_state = 'proposed';
CREATE INDEX tasks_to_land ON tasks (workstream_id) WHERE landing = 'pending';

CREATE TABLE edges (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  task_id INTEGER NOT NULL REFERENCES tasks ON DELETE CASCADE,
  blocker_id INTEGER NOT NULL REFERENCES tasks ON DELETE CASCADE,
  UNIQUE (task_id, blocker_id)
) STRICT;
CREATE INDEX edges_by_blocker ON edges (blocker_id, task_id);

CREATE TABLE notes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  task_id INTEGER NOT NULL REFERENCES tasks ON DELETE CASCADE,
  author TEXT NOT NULL,
  content TEXT NOT NULL,
  created_at INTEGER NOT NULL
) STRICT;
CREATE INDEX notes_by_task ON notes (task_id);

CREATE TABLE memories (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  text TEXT NOT NULL,
  author TEXT NOT NULL,
  created_at INTEGER NOT NULL
) STRICT;

CREATE TABLE agents (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  name TEXT NOT NULL,
  token TEXT NOT NULL,
  cli TEXT NOT NULL,
  adapter TEXT,
  launch TEXT,
  role TEXT NOT NULL,
  seat TEXT,
  status TEXT NOT NULL,
  status_since INTEGER NOT NULL,
  socket TEXT,
  server TEXT,
  pane_id TEXT,
  process TEXT,
  window TEXT,
  ready_at INTEGER,
  prompted_at INTEGER,
  idle_screen TEXT,
  prompt_line TEXT,
  hook_state TEXT,
  hook_at INTEGER,
  session_id TEXT,
  transcript TEXT,
  turn_error TEXT,
  created_at INTEGER NOT NULL,
  closed_at INTEGER
) STRICT;
CREATE UNIQUE INDEX agents_by_name ON agents (workstream_id, name) WHERE closed_at IS NULL;
CREATE INDEX agents_alive ON agents (id) WHERE status != 'terminated';

CREATE TABLE conversations (
  agent_id INTEGER NOT NULL REFERENCES agents ON DELETE CASCADE,
  session_id TEXT NOT NULL,
  transcript TEXT NOT NULL,
  PRIMARY KEY (agent_id, session_id, transcript)
) STRICT, WITHOUT ROWID;

CREATE TABLE messages (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  sender TEXT NOT NULL,
  recipient TEXT NOT NULL,
  kind TEXT NOT NULL DEFAULT 'message',
  state TEXT NOT NULL,
  reason TEXT,
  reply_to INTEGER,
  steers INTEGER NOT NULL DEFAULT 0,
  created_at INTEGER NOT NULL,
  updated_at INTEGER NOT NULL,
  answered_at INTEGER,
  error TEXT,
  answer TEXT,
  reply TEXT,
  text TEXT NOT NULL
) STRICT;
CREATE INDEX messages_by_state ON messages (state, workstream_id, recipient);
CREATE INDEX open_questions ON messages (workstream_id) WHERE kind = 'question' AND reply IS NULL;
CREATE INDEX messages_by_time ON messages (workstream_id, recipient, updated_at);

CREATE TABLE workspaces (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  agent_name TEXT NOT NULL,
  backend TEXT NOT NULL,
  path TEXT NOT NULL,
  branch TEXT NOT NULL,
  base TEXT NOT NULL,
  port INTEGER NOT NULL,
  carried TEXT NOT NULL DEFAULT '[]',
  last_pin TEXT,
  last_task_id INTEGER,
  keep_at TEXT,
  is_disposable INTEGER NOT NULL DEFAULT 0,
  state TEXT NOT NULL CHECK (state IN ('creating', 'ready', 'removing')),
  created_at INTEGER NOT NULL,
  UNIQUE (workstream_id, agent_name)
) STRICT;

CREATE TABLE rescues (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  token TEXT NOT NULL,
  workstream_name TEXT NOT NULL,
  agent_name TEXT NOT NULL,
  reason TEXT NOT NULL,
  repo TEXT NOT NULL,
  backend TEXT NOT NULL,
  commit_id TEXT,
  created_at INTEGER NOT NULL
) STRICT;

CREATE TABLE log (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL,
  workstream_name TEXT NOT NULL,
  source TEXT NOT NULL,
  kind TEXT NOT NULL,
  type TEXT,
  payload TEXT NOT NULL,
  data TEXT NOT NULL,
  created_at INTEGER NOT NULL
) STRICT;
CREATE INDEX log_by_workstream ON log (workstream_id);
CREATE INDEX log_by_source ON log (workstream_id, source);

CREATE TABLE alerts (seq INTEGER PRIMARY KEY) STRICT;

CREATE TABLE actions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL,
  workstream_name TEXT NOT NULL,
  actor TEXT NOT NULL,
  summary TEXT NOT NULL,
  first_change INTEGER NOT NULL,
  last_change INTEGER NOT NULL,
  first_seq INTEGER NOT NULL,
  last_seq INTEGER NOT NULL,
  undoes INTEGER,
  undone_by INTEGER,
  created_at INTEGER NOT NULL
) STRICT;
CREATE INDEX actions_by_workstream ON actions (workstream_id);

CREATE TABLE changes (
  id INTEGER PRIMARY KEY,
  table_name TEXT NOT NULL,
  row_id INTEGER NOT NULL,
  before TEXT
) STRICT;
CREATE INDEX changes_by_row ON changes (table_name, row_id);

CREATE TABLE destroyed (id INTEGER PRIMARY KEY, name TEXT NOT NULL, repo TEXT NOT NULL) STRICT;

CREATE TABLE archives (label TEXT PRIMARY KEY, created_at INTEGER NOT NULL) STRICT;

CREATE TABLE archived (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  label TEXT NOT NULL REFERENCES archives ON DELETE CASCADE,
  workstream_name TEXT NOT NULL,
  workstream_id INTEGER NOT NULL,
  task_count INTEGER NOT NULL,
  created_at INTEGER NOT NULL,
  record TEXT NOT NULL,
  UNIQUE (label, workstream_name)
) STRICT;

CREATE TABLE archived_texts (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  archived_id INTEGER NOT NULL REFERENCES archived ON DELETE CASCADE,
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  text TEXT NOT NULL
) STRICT;

CREATE VIRTUAL TABLE search USING fts5 (home, text, content = '', contentless_delete = 1, tokenize = 'unicode61 remove_diacritics 2');
CREATE TABLE search_cursors (source TEXT PRIMARY KEY, last INTEGER NOT NULL) STRICT;
${Object.entries(VIEWS)
  .map(
    ([name, test]) => `CREATE VIEW ${name} AS SELECT w.name AS workstream, t.name, title, status, impact, effort_days,
  impact / effort_days AS roi, owner_name FROM tasks t JOIN workstreams w ON w.id = workstream_id WHERE ${test};`,
  )
  .join("\n")}
`;

/** The tables that hold intent. Every change to one of their rows leaves a before-image in `changes`. */
export const RECORDED_TABLES = ["workstreams", "plans", "tasks", "edges", "notes", "memories", "project_memories"];
const RECORDED_IN_FORMAT_1 = ["workstreams", "tasks", "edges", "notes", "memories"];

function recordChanges(connection: Connection, table: string): void {
  const columns = connection.prepare<[string], string>("SELECT name FROM pragma_table_info(?)").pluck().all(table);
  const image = `json_object(${columns.map((column) => `'${column}', OLD.${column}`).join(", ")})`;
  const values = { insert: "NEW.id, NULL", update: `OLD.id, ${image}`, delete: `OLD.id, ${image}` };
  for (const [event, row] of Object.entries(values)) {
    connection.exec(`CREATE TRIGGER ${table}_${event} AFTER ${event} ON ${table}
      BEGIN ${event === "update" ? "SELECT raise(ABORT, 'an id never changes') WHERE NEW.id != OLD.id;" : ""}
      INSERT INTO changes (table_name, row_id, before) VALUES ('${table}', ${row}); END`);
  }
}

/** Entry N takes a database from version N to version N + 1. A released entry never changes. */
export const MIGRATIONS: ((connection: Connection) => void)[] = [
  (connection) => {
    connection.exec(TABLES);
    for (const table of RECORDED_IN_FORMAT_1) recordChanges(connection, table);
  },
  (connection) => upgradeToFormat2(connection, recordChanges),
];
