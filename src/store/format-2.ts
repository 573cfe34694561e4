import type { Connection } from "./sqlite";

// Columns are only added, and at the end of their table, so that a `mu run` of the release before can go on beside this.

const TABLES = `
CREATE TABLE plans (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  source TEXT NOT NULL,
  documents TEXT NOT NULL DEFAULT '[]' CHECK (json_type(documents) = 'array'),
  created_at INTEGER NOT NULL,
  context TEXT NOT NULL DEFAULT ''
) STRICT;

-- It refers to no other table by a foreign key: it outlives its task and its workstream, which undo can bring back.
CREATE TABLE submissions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL,
  task_id INTEGER NOT NULL,
  number INTEGER NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('draft', 'in_review', 'queued', 'gating', 'landed', 'failed', 'withdrawn')),
  is_handed_in INTEGER NOT NULL,
  is_current INTEGER NOT NULL,
  agent_name TEXT,
  base TEXT,
  commit_id TEXT NOT NULL,
  source TEXT,
  held_back TEXT NOT NULL DEFAULT '[]' CHECK (json_type(held_back) = 'array'),
  reason TEXT,
  landed_from TEXT,
  landed_to TEXT,
  landed_commits TEXT NOT NULL DEFAULT '[]' CHECK (json_type(landed_commits) = 'array'),
  created_at INTEGER NOT NULL,
  failed_on_red_target INTEGER NOT NULL DEFAULT 0,
  paths TEXT CHECK (paths IS NULL OR json_type(paths) = 'array'),
  flags TEXT NOT NULL DEFAULT '[]' CHECK (json_type(flags) = 'array'),
  review_settings TEXT NOT NULL DEFAULT '[]',
  is_sandboxed INTEGER NOT NULL DEFAULT 0,
  UNIQUE (task_id, number)
) STRICT;
CREATE INDEX submissions_by_commit ON submissions (workstream_id, commit_id);
CREATE INDEX submissions_by_move ON submissions (landed_to) WHERE landed_to IS NOT NULL;
CREATE INDEX submissions_by_source ON submissions (source) WHERE source IS NOT NULL;
CREATE INDEX submissions_on_their_way ON submissions (workstream_id) WHERE state IN ('in_review', 'queued', 'gating');

CREATE TABLE reviews (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL,
  submission_id INTEGER NOT NULL REFERENCES submissions ON DELETE CASCADE,
  reviewer TEXT NOT NULL,
  setting TEXT,
  outcome TEXT CHECK (outcome IN ('approved', 'sent_back', 'silent', 'died', 'cancelled')),
  text TEXT NOT NULL DEFAULT '',
  covers_protected INTEGER NOT NULL DEFAULT 0,
  is_last_try INTEGER NOT NULL DEFAULT 0,
  reminders INTEGER NOT NULL DEFAULT 0,
  api_errors INTEGER NOT NULL DEFAULT 0,
  started_at INTEGER NOT NULL,
  ended_at INTEGER
) STRICT;
CREATE INDEX reviews_by_submission ON reviews (submission_id);
CREATE UNIQUE INDEX open_reviews ON reviews (workstream_id, reviewer) WHERE outcome IS NULL;

CREATE TABLE gate_runs (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  subject TEXT NOT NULL,
  commit_id TEXT NOT NULL,
  names TEXT NOT NULL CHECK (json_type(names) = 'array'),
  outcome TEXT CHECK (outcome IN ('passed', 'failed', 'could not run', 'stopped')),
  output TEXT NOT NULL DEFAULT '',
  started_at INTEGER NOT NULL,
  setup_ms INTEGER NOT NULL DEFAULT 0,
  ended_at INTEGER
) STRICT;
CREATE INDEX gate_runs_in_order ON gate_runs (workstream_id);

CREATE TABLE stops (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  task_id INTEGER NOT NULL,
  task_name TEXT NOT NULL,
  agent_name TEXT NOT NULL,
  why TEXT NOT NULL,
  tell TEXT NOT NULL CHECK (tell IN ('always', 'if busy', 'never'))
) STRICT;

CREATE TABLE projects (id INTEGER PRIMARY KEY AUTOINCREMENT, repo TEXT NOT NULL, folder TEXT) STRICT;
CREATE TABLE project_memories (
  id INTEGER PRIMARY KEY,
  project_id INTEGER NOT NULL REFERENCES projects,
  text TEXT NOT NULL,
  author TEXT NOT NULL,
  created_at INTEGER NOT NULL
) STRICT;

CREATE TABLE scrollbacks (
  id INTEGER PRIMARY KEY,
  agent_id INTEGER NOT NULL REFERENCES agents ON DELETE CASCADE,
  saved_at INTEGER NOT NULL,
  text TEXT NOT NULL
) STRICT;
CREATE INDEX scrollbacks_by_agent ON scrollbacks (agent_id);
ALTER TABLE conversations ADD COLUMN first_heard_at INTEGER;
ALTER TABLE conversations ADD COLUMN last_heard_at INTEGER;

CREATE TABLE trusted_clis (
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  cli TEXT NOT NULL,
  PRIMARY KEY (workstream_id, cli)
) STRICT;

ALTER TABLE agents ADD COLUMN box_hint TEXT;
ALTER TABLE agents ADD COLUMN dialog_kind TEXT;
ALTER TABLE agents ADD COLUMN dialog_gist TEXT;
ALTER TABLE agents ADD COLUMN is_asked_to_trust INTEGER NOT NULL DEFAULT 0;
ALTER TABLE agents ADD COLUMN paused_in TEXT;
ALTER TABLE agents ADD COLUMN busy_with TEXT;
ALTER TABLE agents ADD COLUMN busy_ms INTEGER NOT NULL DEFAULT 0;
ALTER TABLE messages ADD COLUMN is_from_run INTEGER NOT NULL DEFAULT 0;
ALTER TABLE messages ADD COLUMN briefed_task_id INTEGER;
ALTER TABLE workspaces ADD COLUMN last_head TEXT;
ALTER TABLE workspaces ADD COLUMN setup_change TEXT;
ALTER TABLE workspaces ADD COLUMN stopped_task_id INTEGER;
ALTER TABLE workspaces ADD COLUMN setup_inputs TEXT;
ALTER TABLE workspaces ADD COLUMN is_sandboxed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE agents ADD COLUMN trouble_kind TEXT;
ALTER TABLE agents ADD COLUMN is_reviewer INTEGER NOT NULL DEFAULT 0;
CREATE TABLE rests (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  account TEXT NOT NULL,
  label TEXT NOT NULL,
  kind TEXT NOT NULL CHECK (kind IN ('limit', 'auth')),
  message TEXT NOT NULL,
  resets_at INTEGER,
  refused_at INTEGER NOT NULL,
  refusals INTEGER NOT NULL,
  UNIQUE (workstream_id, account)
) STRICT;
CREATE TABLE runs (
  workstream_id INTEGER PRIMARY KEY REFERENCES workstreams ON DELETE CASCADE,
  options TEXT NOT NULL DEFAULT '{}' CHECK (json_type(options) = 'object'),
  started_at INTEGER,
  is_asked_to_end INTEGER NOT NULL DEFAULT 0,
  paused_at INTEGER
) STRICT;
CREATE TABLE pulls (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workstream_id INTEGER NOT NULL UNIQUE REFERENCES workstreams ON DELETE CASCADE,
  forge TEXT NOT NULL,
  remote TEXT NOT NULL,
  head_repo TEXT NOT NULL,
  branch TEXT NOT NULL,
  is_own_branch INTEGER NOT NULL,
  repo TEXT NOT NULL,
  base TEXT NOT NULL,
  number INTEGER,
  url TEXT,
  state TEXT NOT NULL DEFAULT 'open' CHECK (state IN ('open', 'merged', 'closed')),
  is_draft INTEGER NOT NULL DEFAULT 0,
  keeps_draft INTEGER NOT NULL DEFAULT 0,
  wanted_draft INTEGER,
  head TEXT,
  head_at INTEGER NOT NULL DEFAULT 0,
  checks TEXT NOT NULL DEFAULT 'pending' CHECK (checks IN ('pending', 'passed', 'failed', 'none')),
  check_names TEXT NOT NULL DEFAULT '[]' CHECK (json_type(check_names) = 'array'),
  report TEXT
) STRICT;
-- These two name their tasks by no foreign key, since undo can bring back a task that was deleted.
CREATE TABLE pull_items (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  pull_id INTEGER NOT NULL REFERENCES pulls ON DELETE CASCADE,
  kind TEXT NOT NULL CHECK (kind IN ('check', 'review', 'thread', 'merge')),
  subject TEXT NOT NULL,
  version TEXT NOT NULL,
  task_id INTEGER NOT NULL,
  url TEXT NOT NULL,
  is_settled INTEGER NOT NULL DEFAULT 0,
  UNIQUE (pull_id, kind, subject, version)
) STRICT;
CREATE TABLE task_merges (task_id INTEGER PRIMARY KEY, commit_id TEXT NOT NULL, message TEXT NOT NULL) STRICT;
CREATE TABLE hosts (
  workstream_id INTEGER NOT NULL REFERENCES workstreams ON DELETE CASCADE,
  host TEXT NOT NULL,
  folder TEXT NOT NULL,
  tmux TEXT NOT NULL,
  lost_at INTEGER,
  reason TEXT,
  PRIMARY KEY (workstream_id, host)
) STRICT;
ALTER TABLE agents ADD COLUMN host TEXT;
ALTER TABLE workspaces ADD COLUMN host TEXT;
`;

/** For each recorded table, its new columns: the name, the type, and the value that a row from before has. */
const NEW_COLUMNS: Record<string, [string, string, string][]> = {
  workstreams: [
    ["is_setup_guessed", "INTEGER NOT NULL", "0"],
    ["dir", "TEXT", "NULL"],
    ["fallback", "TEXT", "NULL"],
    ["task_timeout", "REAL NOT NULL", "7200"],
    ["gate_retries", "INTEGER NOT NULL", "0"],
    ["batch", "INTEGER NOT NULL", "8"],
    ["reviewer", "TEXT", "NULL"],
    ["protect", "TEXT NOT NULL", "'[]'"],
    ["sandbox", "TEXT NOT NULL", "'off'"],
    ["allow_write", "TEXT NOT NULL", "'[]'"],
    ["hide", "TEXT NOT NULL", "'[]'"],
    ["gate_host", "TEXT", "NULL"],
    ["host_timeout", "REAL NOT NULL", "600"],
  ],
  tasks: [
    ["plan_id", "INTEGER REFERENCES plans ON DELETE SET NULL", "NULL"],
    ["is_group", "INTEGER NOT NULL", "0"],
    ["needs_person", "TEXT", "NULL"],
  ],
  notes: [
    ["kind", "TEXT", "NULL"],
    ["reason", "TEXT", "NULL"],
  ],
};

const GIVEN_UP = (attempts: string): string =>
  `'It failed ' || ${attempts} || iif(${attempts} = 1, ' attempt', ' attempts')`;

/** In format 1, and in its exports, only a note's words say what kind it is. */
export function readOldNote(content: string): { kind: string | null; reason: string | null } {
  const reason = /^Reopened, because (.*)/s.exec(content)?.[1];
  if (reason === undefined) return { kind: content.startsWith("Plan: ") ? "plan" : null, reason: null };
  return { kind: reason.startsWith("its work did not land. The gate failed") ? "gate_failure" : "setback", reason };
}

const FILL_IN = `
UPDATE notes SET kind = old_note(content) ->> 'kind', reason = old_note(content) ->> 'reason';
UPDATE changes SET before = json_set(before, '$.kind', old_note(before ->> 'content') ->> 'kind',
  '$.reason', old_note(before ->> 'content') ->> 'reason') WHERE table_name = 'notes' AND before IS NOT NULL;

UPDATE tasks SET needs_person = ${GIVEN_UP("attempts")} WHERE given_up AND status = 'OPEN';
UPDATE changes SET before = json_set(before, '$.needs_person', ${GIVEN_UP("(before ->> 'attempts')")})
  WHERE table_name = 'tasks' AND before ->> 'given_up' AND before ->> 'status' = 'OPEN';

-- A task's one pin becomes its first submission. It has no recorded base, and keeps the ref that it has.
INSERT INTO submissions (workstream_id, task_id, number, state, is_handed_in, is_current, agent_name, commit_id,
    landed_from, landed_to, created_at)
  SELECT workstream_id, id, 1,
    CASE WHEN landing IS NULL THEN 'draft' WHEN landing != 'pending' THEN landing
      WHEN status != 'CLOSED' THEN 'withdrawn' WHEN landed_to IS NULL THEN 'queued' ELSE 'gating' END,
    landing IS NOT NULL, 1, work_agent, work_commit, landed_from, landed_to, updated_at
  FROM tasks WHERE work_commit IS NOT NULL ORDER BY updated_at, id;
UPDATE submissions SET landed_from = NULL, landed_to = NULL WHERE state NOT IN ('landed', 'gating');
UPDATE submissions SET landed_commits = landings.commits
  FROM (SELECT t.id, data -> 'commits' AS commits, max(seq) FROM log
    JOIN tasks t ON t.workstream_id = log.workstream_id AND t.name = data ->> 'task'
    WHERE type = 'work.landed' GROUP BY t.id) landings
  WHERE landings.id = task_id AND state = 'landed';
UPDATE tasks SET landing = NULL WHERE landing = 'pending' AND status != 'CLOSED';
`;

const HAS_OPEN_BLOCKER =
  "EXISTS (SELECT 1 FROM edges JOIN tasks b ON b.id = blocker_id WHERE task_id = t.id AND b.status != 'CLOSED')";

const view = (name: string, test: string): string => `DROP VIEW IF EXISTS ${name};
CREATE VIEW ${name} AS SELECT w.name AS workstream, t.name, title, status, impact, effort_days,
  impact / effort_days AS roi, owner_name FROM tasks t JOIN workstreams w ON w.id = workstream_id
  WHERE status = 'OPEN' AND needs_person IS NULL AND ${test};`;

const INDEXES_AND_VIEWS = `
CREATE INDEX tasks_by_plan ON tasks (plan_id) WHERE plan_id IS NOT NULL;
CREATE INDEX open_groups ON tasks (workstream_id) WHERE is_group AND status = 'OPEN';
CREATE INDEX tasks_for_a_person ON tasks (workstream_id) WHERE needs_person IS NOT NULL;
${view("ready", `NOT is_group AND NOT ${HAS_OPEN_BLOCKER}`)}
${view("blocked", `(is_group OR ${HAS_OPEN_BLOCKER})`)}
`;

function addColumns(connection: Connection, table: string, columns: [string, string, string][]): void {
  for (const event of ["insert", "update", "delete"]) connection.exec(`DROP TRIGGER ${table}_${event}`);
  for (const [name, type, value] of columns)
    connection.exec(`ALTER TABLE ${table} ADD COLUMN ${name} ${type} DEFAULT ${value}`);
  // Undo compares before-images with rows, so the images get the columns too.
  const values = columns.map(([name, , value]) => `'$.${name}', ${value}`).join(", ");
  connection.exec(
    `UPDATE changes SET before = json_set(before, ${values}) WHERE table_name = '${table}' AND before IS NOT NULL`,
  );
}

export function upgradeToFormat2(
  connection: Connection,
  recordChanges: (connection: Connection, table: string) => void,
): void {
  connection.exec(TABLES);
  for (const [table, columns] of Object.entries(NEW_COLUMNS)) addColumns(connection, table, columns);
  connection.function("old_note", (content) => JSON.stringify(readOldNote(String(content))));
  connection.exec(FILL_IN + INDEXES_AND_VIEWS);
  for (const table of ["plans", "project_memories", ...Object.keys(NEW_COLUMNS)]) recordChanges(connection, table);
}
