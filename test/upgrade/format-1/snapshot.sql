PRAGMA application_id = 1297306706;
PRAGMA user_version = 1;
PRAGMA foreign_keys = OFF;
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
CREATE TABLE edges (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  task_id INTEGER NOT NULL REFERENCES tasks ON DELETE CASCADE,
  blocker_id INTEGER NOT NULL REFERENCES tasks ON DELETE CASCADE,
  UNIQUE (task_id, blocker_id)
) STRICT;
CREATE TABLE notes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  task_id INTEGER NOT NULL REFERENCES tasks ON DELETE CASCADE,
  author TEXT NOT NULL,
  content TEXT NOT NULL,
  created_at INTEGER NOT NULL
) STRICT;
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
CREATE TABLE changes (
  id INTEGER PRIMARY KEY,
  table_name TEXT NOT NULL,
  row_id INTEGER NOT NULL,
  before TEXT
) STRICT;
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
CREATE TABLE search_cursors (source TEXT PRIMARY KEY, last INTEGER NOT NULL) STRICT;
CREATE INDEX tasks_by_roi ON tasks (workstream_id, status, impact / effort_days DESC, id);
CREATE INDEX tasks_in_trouble ON tasks (workstream_id) WHERE attempts > 0;
CREATE INDEX tasks_to_approve ON tasks (workstream_id) WHERE plan_state = 'proposed';
CREATE INDEX tasks_to_land ON tasks (workstream_id) WHERE landing = 'pending';
CREATE INDEX edges_by_blocker ON edges (blocker_id, task_id);
CREATE INDEX notes_by_task ON notes (task_id);
CREATE UNIQUE INDEX agents_by_name ON agents (workstream_id, name) WHERE closed_at IS NULL;
CREATE INDEX agents_alive ON agents (id) WHERE status != 'terminated';
CREATE INDEX messages_by_state ON messages (state, workstream_id, recipient);
CREATE INDEX open_questions ON messages (workstream_id) WHERE kind = 'question' AND reply IS NULL;
CREATE INDEX messages_by_time ON messages (workstream_id, recipient, updated_at);
CREATE INDEX log_by_workstream ON log (workstream_id);
CREATE INDEX log_by_source ON log (workstream_id, source);
CREATE INDEX actions_by_workstream ON actions (workstream_id);
CREATE INDEX changes_by_row ON changes (table_name, row_id);
CREATE VIRTUAL TABLE search USING fts5 (home, text, content = '', contentless_delete = 1, tokenize = 'unicode61 remove_diacritics 2');
CREATE VIEW ready AS SELECT w.name AS workstream, t.name, title, status, impact, effort_days,
  impact / effort_days AS roi, owner_name FROM tasks t JOIN workstreams w ON w.id = workstream_id WHERE status = 'OPEN' AND NOT EXISTS (SELECT 1 FROM edges JOIN tasks b ON b.id = blocker_id WHERE task_id = t.id AND b.status != 'CLOSED');
CREATE VIEW blocked AS SELECT w.name AS workstream, t.name, title, status, impact, effort_days,
  impact / effort_days AS roi, owner_name FROM tasks t JOIN workstreams w ON w.id = workstream_id WHERE status = 'OPEN' AND EXISTS (SELECT 1 FROM edges JOIN tasks b ON b.id = blocker_id WHERE task_id = t.id AND b.status != 'CLOSED');
CREATE VIEW goals AS SELECT w.name AS workstream, t.name, title, status, impact, effort_days,
  impact / effort_days AS roi, owner_name FROM tasks t JOIN workstreams w ON w.id = workstream_id WHERE status IN ('OPEN', 'IN_PROGRESS') AND NOT EXISTS (SELECT 1 FROM edges JOIN tasks d ON d.id = task_id WHERE blocker_id = t.id AND d.status IN ('OPEN', 'IN_PROGRESS'));
INSERT INTO workstreams VALUES (1, 'demo', 'f6ralr', '/ROOT/repo', 'main', NULL, NULL, 'ask', 'test ! -f failed.txt || test -f mended.txt', 1800.0, NULL, '[]', NULL, 1798039750202);
INSERT INTO sessions VALUES (1, '/ROOT/tmux-0/test');
INSERT INTO tasks VALUES (1, 1, 'given_up', 'Given up', 'RUN: test -f ../../../../../may-pass', 'OPEN', 50, 1.0, '[]', NULL, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1, 1, 1, 0, 1798039751104, 1798039750390, 1798039754990);
INSERT INTO tasks VALUES (2, 1, 'landed', 'Landed', 'RUN: echo landed > landed.txt', 'CLOSED', 50, 1.0, '[]', NULL, NULL, 0, NULL, NULL, 'one', NULL, NULL, 'landed', 'ceff102ea7b89d8b2c3aed35af36a18f6d22d3c1', NULL, 'one', '02e6476051c2ec671212ccd688ba1a8c95e839a3', 'ceff102ea7b89d8b2c3aed35af36a18f6d22d3c1', 0, 0, 0, 0, 1798039757071, 1798039755471, 1798039758543);
INSERT INTO tasks VALUES (3, 1, 'pending', 'Pending', 'RUN: echo pending > pending.txt', 'OPEN', 50, 1.0, '[]', NULL, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, 0, 0, NULL, 1798039755471, 1798039755471);
INSERT INTO tasks VALUES (4, 1, 'failed', 'Failed', 'RUN: echo mended > mended.txt', 'OPEN', 50, 1.0, '[]', NULL, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'failed', '03b4cc7b21c6002dce8c939a95a67347e1c299fe', NULL, 'two', NULL, NULL, 1, 0, 0, 0, 1798039759565, 1798039755471, 1798039760204);
INSERT INTO tasks VALUES (5, 1, 'in_hand', 'In hand', 'RUN: echo finished > finished.txt', 'OPEN', 50, 1.0, '[]', NULL, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, 0, 0, NULL, 1798039755471, 1798039755471);
INSERT INTO tasks VALUES (6, 1, 'last', 'Last', 'RUN: cat landed.txt pending.txt failed.txt half.txt > last.txt', 'OPEN', 50, 1.0, '[]', NULL, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, 0, 0, NULL, 1798039755471, 1798039755471);
INSERT INTO edges VALUES (1, 6, 2);
INSERT INTO edges VALUES (2, 6, 3);
INSERT INTO edges VALUES (3, 6, 4);
INSERT INTO edges VALUES (4, 6, 5);
INSERT INTO notes VALUES (1, 1, 'lead', 'Reopened, because worker-1 stopped without closing it, even after a reminder.', 1798039754922);
INSERT INTO notes VALUES (2, 4, 'lead', 'Reopened, because its work did not land. The gate failed on it, merged with main:
It exited with status 1', 1798039760205);
INSERT INTO memories VALUES (1, 1, 'Weights are milligrams', 'lead', 1798039755721);
INSERT INTO agents VALUES (1, 1, 'worker-1', '664ys2v8wf', 'node', NULL, '{"command":"scripted-agent","args":[],"cwd":"/ROOT/state/workstreams/demo-f6ralr/workspaces/worker-1","env":{"MU_PORT":"20000"},"permissions":"ask"}', 'full-access', '', 'terminated', 1798039755149, '/ROOT/tmux-0/test', '19200|25e5fed7-673a-4cd4-979b-bdbc09728538/98115|pid:[4026531836]', '%1', '19308|25e5fed7-673a-4cd4-979b-bdbc09728538/98171|pid:[4026531836]', 'worker-1', 1798039751005, 1798039752992, '87:1196556601', '>', 'idle', 1798039753368, NULL, NULL, NULL, 1798039750718, 1798039755149);
INSERT INTO agents VALUES (2, 1, 'one', 'p516r92sbu', 'sh', 'shell', '{"command":"sh","args":[],"cwd":"/ROOT/state/workstreams/demo-f6ralr/workspaces/one","env":{"MU_PORT":"20000"},"permissions":"ask"}', 'full-access', NULL, 'needs_input', 1798039756202, '/ROOT/tmux-0/test', '19200|25e5fed7-673a-4cd4-979b-bdbc09728538/98115|pid:[4026531836]', '%2', '20057|25e5fed7-673a-4cd4-979b-bdbc09728538/98710|pid:[4026531836]', 'one', 1798039756202, NULL, '1:638357778', '#', NULL, NULL, NULL, NULL, NULL, 1798039756135, NULL);
INSERT INTO agents VALUES (3, 1, 'two', 'sa1t08e620', 'sh', 'shell', '{"command":"sh","args":[],"cwd":"/ROOT/state/workstreams/demo-f6ralr/workspaces/two","env":{"MU_PORT":"20010"},"permissions":"ask"}', 'full-access', NULL, 'needs_input', 1798039759164, '/ROOT/tmux-0/test', '19200|25e5fed7-673a-4cd4-979b-bdbc09728538/98115|pid:[4026531836]', '%3', '20348|25e5fed7-673a-4cd4-979b-bdbc09728538/99006|pid:[4026531836]', 'two', 1798039759164, NULL, '1:638357778', '#', NULL, NULL, NULL, NULL, NULL, 1798039759087, NULL);
INSERT INTO messages VALUES (1, 1, 'lead', 'worker-1', 'message', 'delivered', NULL, NULL, 0, 1798039751106, 1798039751307, 1798039751413, NULL, NULL, NULL, '[Task given_up, for worker-1]

Given up

RUN: test -f ../../../../../may-pass

How to work:
- This folder is your own working copy. Commit with git, but do not push, and do not change main: mu lands your work. For a dev server, use port 20000.
- Your work lands only if this passes once it is merged: test ! -f failed.txt || test -f mended.txt
- If you need a decision, ask the lead, and wait for the answer, with: mu ask "<question>"
- Leave what the next agent should know with: mu task note given_up "<text>"

When it is done, run: mu task close given_up --evidence "<what you did, and how you checked it>"');
INSERT INTO messages VALUES (2, 1, 'lead', 'worker-1', 'message', 'delivered', NULL, NULL, 0, 1798039752938, 1798039753247, 1798039753368, NULL, NULL, NULL, '[Reminder of task given_up]

You have stopped, but given_up is not closed. See it with: mu task show given_up
If you cannot finish it, say why with: mu task note given_up "<why>"

When it is done, run: mu task close given_up --evidence "<what you did, and how you checked it>"');
INSERT INTO workspaces VALUES (2, 1, 'one', 'git', '/ROOT/state/workstreams/demo-f6ralr/workspaces/one', 'mu/demo/one', '02e6476051c2ec671212ccd688ba1a8c95e839a3', 20000, '[]', 'ceff102ea7b89d8b2c3aed35af36a18f6d22d3c1', 2, NULL, 0, 'ready', 1798039756073);
INSERT INTO workspaces VALUES (3, 1, 'two', 'git', '/ROOT/state/workstreams/demo-f6ralr/workspaces/two', 'mu/demo/two', 'ceff102ea7b89d8b2c3aed35af36a18f6d22d3c1', 20010, '[]', '03b4cc7b21c6002dce8c939a95a67347e1c299fe', 4, NULL, 0, 'ready', 1798039759002);
INSERT INTO log VALUES (1, 1, 'demo', 'lead', 'event', 'workstream.created', 'Created demo for /ROOT/repo', '{}', 1798039750204);
INSERT INTO log VALUES (2, 1, 'demo', 'lead', 'event', 'task.imported', 'Imported the standard input: 1 new task, 0 updated', '{"added":1,"updated":0}', 1798039750389);
INSERT INTO log VALUES (3, 1, 'demo', 'lead', 'event', 'workspace.created', 'Made a git workspace for worker-1', '{"agent":"worker-1"}', 1798039750714);
INSERT INTO log VALUES (4, 1, 'demo', 'lead', 'event', 'agent.spawned', 'Spawned worker-1 (node)', '{"agent":"worker-1","cli":"node"}', 1798039751062);
INSERT INTO log VALUES (5, 1, 'demo', 'lead', 'event', 'task.claimed', 'worker-1 claimed given_up', '{"task":"given_up","owner":"worker-1"}', 1798039751105);
INSERT INTO log VALUES (6, 1, 'demo', 'lead', 'event', 'task.dispatched', 'Briefed worker-1 on given_up', '{"task":"given_up","agent":"worker-1"}', 1798039751105);
INSERT INTO log VALUES (7, 1, 'demo', 'lead', 'event', 'message.delivered', 'To worker-1: [Task given_up, for worker-1] Given up RUN: test -f ../../../../../may-pass How to work: - This folder is your own work…', '{"id":1,"agent":"worker-1"}', 1798039751308);
INSERT INTO log VALUES (8, 1, 'demo', 'lead', 'event', 'task.reminded', 'Reminded worker-1 of given_up', '{"task":"given_up","agent":"worker-1"}', 1798039752938);
INSERT INTO log VALUES (9, 1, 'demo', 'lead', 'event', 'message.delivered', 'To worker-1: [Reminder of task given_up] You have stopped, but given_up is not closed. See it with: mu task show given_up If you can…', '{"id":2,"agent":"worker-1"}', 1798039753247);
INSERT INTO log VALUES (10, 1, 'demo', 'lead', 'event', 'task.attempt_failed', 'Took given_up back, because worker-1 stopped without closing it, even after a reminder', '{"task":"given_up","agent":"worker-1"}', 1798039754922);
INSERT INTO log VALUES (11, 1, 'demo', 'lead', 'event', 'task.failed', 'given_up waits for a person, after 1 attempt', '{"task":"given_up"}', 1798039754993);
INSERT INTO log VALUES (12, 1, 'demo', 'lead', 'event', 'agent.closed', 'Closed worker-1', '{"agent":"worker-1"}', 1798039755150);
INSERT INTO log VALUES (13, 1, 'demo', 'lead', 'event', 'workspace.freed', 'Freed the workspace of worker-1', '{"agent":"worker-1"}', 1798039755197);
INSERT INTO log VALUES (14, 1, 'demo', 'lead', 'event', 'run.finished', 'The run ended (needs_person), with 0 of 1 task closed', '{"outcome":"needs_person"}', 1798039755278);
INSERT INTO log VALUES (15, 1, 'demo', 'lead', 'event', 'task.imported', 'Imported the standard input: 5 new tasks, 0 updated', '{"added":5,"updated":0}', 1798039755471);
INSERT INTO log VALUES (16, 1, 'demo', 'lead', 'event', 'memory.added', 'Remembered: Weights are milligrams', '{"id":1}', 1798039755722);
INSERT INTO log VALUES (17, 1, 'demo', 'lead', 'event', 'workspace.created', 'Made a git workspace for one', '{"agent":"one"}', 1798039756133);
INSERT INTO log VALUES (18, 1, 'demo', 'lead', 'event', 'agent.spawned', 'Spawned one (sh)', '{"agent":"one","cli":"sh"}', 1798039756219);
INSERT INTO log VALUES (19, 1, 'demo', 'lead', 'event', 'task.claimed', 'one claimed landed', '{"task":"landed","owner":"one"}', 1798039757073);
INSERT INTO log VALUES (20, 1, 'demo', 'one', 'event', 'task.closed', 'Closed landed', '{"task":"landed","owner":"one"}', 1798039757694);
INSERT INTO log VALUES (21, 1, 'demo', 'lead', 'event', 'work.landed', 'Landed landed: 1 commit', '{"task":"landed","commits":["ceff102ea7b89d8b2c3aed35af36a18f6d22d3c1"],"files":["landed.txt"]}', 1798039758543);
INSERT INTO log VALUES (22, 1, 'demo', 'lead', 'event', 'workspace.created', 'Made a git workspace for two', '{"agent":"two"}', 1798039759077);
INSERT INTO log VALUES (23, 1, 'demo', 'lead', 'event', 'agent.spawned', 'Spawned two (sh)', '{"agent":"two","cli":"sh"}', 1798039759175);
INSERT INTO log VALUES (24, 1, 'demo', 'lead', 'event', 'task.claimed', 'two claimed failed', '{"task":"failed","owner":"two"}', 1798039759565);
INSERT INTO log VALUES (25, 1, 'demo', 'two', 'event', 'task.closed', 'Closed failed', '{"task":"failed","owner":"two"}', 1798039759890);
INSERT INTO log VALUES (26, 1, 'demo', 'lead', 'event', 'work.gate_failed', 'failed failed the gate', '{"task":"failed","commits":[],"files":["failed.txt"]}', 1798039760204);
INSERT INTO log VALUES (27, 1, 'demo', 'lead', 'event', 'task.failed', 'failed is open again, because its work did not land', '{"task":"failed"}', 1798039760205);
INSERT INTO actions VALUES (1, 1, 'demo', 'lead', 'Created demo for /ROOT/repo', 1, 1, 1, 1, NULL, NULL, 1798039750204);
INSERT INTO actions VALUES (2, 1, 'demo', 'lead', 'Imported the standard input: 1 new task, 0 updated', 2, 2, 2, 2, NULL, NULL, 1798039750390);
INSERT INTO actions VALUES (4, 1, 'demo', 'lead', 'worker-1 claimed given_up', 3, 3, 5, 6, NULL, NULL, 1798039751110);
INSERT INTO actions VALUES (5, 1, 'demo', 'lead', 'Reminded worker-1 of given_up', 4, 4, 8, 8, NULL, NULL, 1798039752943);
INSERT INTO actions VALUES (6, 1, 'demo', 'lead', 'Took given_up back, because worker-1 stopped without closing it, even after a reminder', 5, 6, 10, 10, NULL, NULL, 1798039754930);
INSERT INTO actions VALUES (7, 1, 'demo', 'lead', 'given_up waits for a person, after 1 attempt', 7, 7, 11, 11, NULL, NULL, 1798039754993);
INSERT INTO actions VALUES (8, 1, 'demo', 'lead', 'Imported the standard input: 5 new tasks, 0 updated', 8, 16, 15, 15, NULL, NULL, 1798039755472);
INSERT INTO actions VALUES (9, 1, 'demo', 'lead', 'Remembered: Weights are milligrams', 17, 17, 16, 16, NULL, NULL, 1798039755724);
INSERT INTO actions VALUES (10, 1, 'demo', 'lead', 'one claimed landed', 18, 18, 19, 19, NULL, NULL, 1798039757073);
INSERT INTO actions VALUES (12, 1, 'demo', 'one', 'Closed landed', 19, 19, 20, 20, NULL, NULL, 1798039757702);
INSERT INTO actions VALUES (13, 1, 'demo', 'lead', 'Landed landed: 1 commit', 21, 21, 21, 21, NULL, NULL, 1798039758544);
INSERT INTO actions VALUES (14, 1, 'demo', 'lead', 'two claimed failed', 22, 22, 24, 24, NULL, NULL, 1798039759566);
INSERT INTO actions VALUES (16, 1, 'demo', 'two', 'Closed failed', 23, 23, 25, 25, NULL, NULL, 1798039759891);
INSERT INTO actions VALUES (17, 1, 'demo', 'lead', 'failed failed the gate', 24, 25, 26, 27, NULL, NULL, 1798039760205);
INSERT INTO changes VALUES (1, 'workstreams', 1, NULL);
INSERT INTO changes VALUES (2, 'tasks', 1, NULL);
INSERT INTO changes VALUES (3, 'tasks', 1, '{"id":1,"workstream_id":1,"name":"given_up","title":"Given up","description":"RUN: test -f ../../../../../may-pass","status":"OPEN","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":null,"lost_by":null,"evidence":null,"landing":null,"work_commit":null,"work_prior":null,"work_agent":null,"landed_from":null,"landed_to":null,"attempts":0,"given_up":0,"reminders":0,"api_errors":0,"claimed_at":null,"created_at":1798039750390,"updated_at":1798039750390}');
INSERT INTO changes VALUES (4, 'tasks', 1, '{"id":1,"workstream_id":1,"name":"given_up","title":"Given up","description":"RUN: test -f ../../../../../may-pass","status":"IN_PROGRESS","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":"worker-1","lost_by":null,"evidence":null,"landing":null,"work_commit":null,"work_prior":null,"work_agent":null,"landed_from":null,"landed_to":null,"attempts":0,"given_up":0,"reminders":0,"api_errors":0,"claimed_at":1798039751104,"created_at":1798039750390,"updated_at":1798039751104}');
INSERT INTO changes VALUES (5, 'tasks', 1, '{"id":1,"workstream_id":1,"name":"given_up","title":"Given up","description":"RUN: test -f ../../../../../may-pass","status":"IN_PROGRESS","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":"worker-1","lost_by":null,"evidence":null,"landing":null,"work_commit":null,"work_prior":null,"work_agent":null,"landed_from":null,"landed_to":null,"attempts":0,"given_up":0,"reminders":1,"api_errors":0,"claimed_at":1798039751104,"created_at":1798039750390,"updated_at":1798039752938}');
INSERT INTO changes VALUES (6, 'notes', 1, NULL);
INSERT INTO changes VALUES (7, 'tasks', 1, '{"id":1,"workstream_id":1,"name":"given_up","title":"Given up","description":"RUN: test -f ../../../../../may-pass","status":"OPEN","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":null,"lost_by":null,"evidence":null,"landing":null,"work_commit":null,"work_prior":null,"work_agent":null,"landed_from":null,"landed_to":null,"attempts":1,"given_up":0,"reminders":1,"api_errors":0,"claimed_at":1798039751104,"created_at":1798039750390,"updated_at":1798039754921}');
INSERT INTO changes VALUES (8, 'tasks', 2, NULL);
INSERT INTO changes VALUES (9, 'tasks', 3, NULL);
INSERT INTO changes VALUES (10, 'tasks', 4, NULL);
INSERT INTO changes VALUES (11, 'tasks', 5, NULL);
INSERT INTO changes VALUES (12, 'tasks', 6, NULL);
INSERT INTO changes VALUES (13, 'edges', 1, NULL);
INSERT INTO changes VALUES (14, 'edges', 2, NULL);
INSERT INTO changes VALUES (15, 'edges', 3, NULL);
INSERT INTO changes VALUES (16, 'edges', 4, NULL);
INSERT INTO changes VALUES (17, 'memories', 1, NULL);
INSERT INTO changes VALUES (18, 'tasks', 2, '{"id":2,"workstream_id":1,"name":"landed","title":"Landed","description":"RUN: echo landed > landed.txt","status":"OPEN","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":null,"lost_by":null,"evidence":null,"landing":null,"work_commit":null,"work_prior":null,"work_agent":null,"landed_from":null,"landed_to":null,"attempts":0,"given_up":0,"reminders":0,"api_errors":0,"claimed_at":null,"created_at":1798039755471,"updated_at":1798039755471}');
INSERT INTO changes VALUES (19, 'tasks', 2, '{"id":2,"workstream_id":1,"name":"landed","title":"Landed","description":"RUN: echo landed > landed.txt","status":"IN_PROGRESS","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":"one","lost_by":null,"evidence":null,"landing":null,"work_commit":null,"work_prior":null,"work_agent":null,"landed_from":null,"landed_to":null,"attempts":0,"given_up":0,"reminders":0,"api_errors":0,"claimed_at":1798039757071,"created_at":1798039755471,"updated_at":1798039757071}');
INSERT INTO changes VALUES (20, 'tasks', 2, '{"id":2,"workstream_id":1,"name":"landed","title":"Landed","description":"RUN: echo landed > landed.txt","status":"CLOSED","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":"one","lost_by":null,"evidence":null,"landing":"pending","work_commit":"ceff102ea7b89d8b2c3aed35af36a18f6d22d3c1","work_prior":null,"work_agent":"one","landed_from":null,"landed_to":null,"attempts":0,"given_up":0,"reminders":0,"api_errors":0,"claimed_at":1798039757071,"created_at":1798039755471,"updated_at":1798039757693}');
INSERT INTO changes VALUES (21, 'tasks', 2, '{"id":2,"workstream_id":1,"name":"landed","title":"Landed","description":"RUN: echo landed > landed.txt","status":"CLOSED","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":"one","lost_by":null,"evidence":null,"landing":"pending","work_commit":"ceff102ea7b89d8b2c3aed35af36a18f6d22d3c1","work_prior":null,"work_agent":"one","landed_from":"02e6476051c2ec671212ccd688ba1a8c95e839a3","landed_to":"ceff102ea7b89d8b2c3aed35af36a18f6d22d3c1","attempts":0,"given_up":0,"reminders":0,"api_errors":0,"claimed_at":1798039757071,"created_at":1798039755471,"updated_at":1798039757693}');
INSERT INTO changes VALUES (22, 'tasks', 4, '{"id":4,"workstream_id":1,"name":"failed","title":"Failed","description":"RUN: echo mended > mended.txt","status":"OPEN","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":null,"lost_by":null,"evidence":null,"landing":null,"work_commit":null,"work_prior":null,"work_agent":null,"landed_from":null,"landed_to":null,"attempts":0,"given_up":0,"reminders":0,"api_errors":0,"claimed_at":null,"created_at":1798039755471,"updated_at":1798039755471}');
INSERT INTO changes VALUES (23, 'tasks', 4, '{"id":4,"workstream_id":1,"name":"failed","title":"Failed","description":"RUN: echo mended > mended.txt","status":"IN_PROGRESS","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":"two","lost_by":null,"evidence":null,"landing":null,"work_commit":null,"work_prior":null,"work_agent":null,"landed_from":null,"landed_to":null,"attempts":0,"given_up":0,"reminders":0,"api_errors":0,"claimed_at":1798039759565,"created_at":1798039755471,"updated_at":1798039759565}');
INSERT INTO changes VALUES (24, 'tasks', 4, '{"id":4,"workstream_id":1,"name":"failed","title":"Failed","description":"RUN: echo mended > mended.txt","status":"CLOSED","impact":50,"effort_days":1.0,"files":"[]","role":null,"check_command":null,"needs_plan":0,"plan_state":null,"plan_author":null,"owner_name":"two","lost_by":null,"evidence":null,"landing":"pending","work_commit":"03b4cc7b21c6002dce8c939a95a67347e1c299fe","work_prior":null,"work_agent":"two","landed_from":null,"landed_to":null,"attempts":0,"given_up":0,"reminders":0,"api_errors":0,"claimed_at":1798039759565,"created_at":1798039755471,"updated_at":1798039759889}');
INSERT INTO changes VALUES (25, 'notes', 2, NULL);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES ('workstreams', 1);
INSERT INTO sqlite_sequence VALUES ('log', 27);
INSERT INTO sqlite_sequence VALUES ('actions', 17);
INSERT INTO sqlite_sequence VALUES ('tasks', 6);
INSERT INTO sqlite_sequence VALUES ('workspaces', 3);
INSERT INTO sqlite_sequence VALUES ('agents', 3);
INSERT INTO sqlite_sequence VALUES ('messages', 2);
INSERT INTO sqlite_sequence VALUES ('notes', 2);
INSERT INTO sqlite_sequence VALUES ('edges', 4);
INSERT INTO sqlite_sequence VALUES ('memories', 1);
CREATE TRIGGER workstreams_insert AFTER insert ON workstreams
      BEGIN 
      INSERT INTO changes (table_name, row_id, before) VALUES ('workstreams', NEW.id, NULL); END;
CREATE TRIGGER workstreams_update AFTER update ON workstreams
      BEGIN SELECT raise(ABORT, 'an id never changes') WHERE NEW.id != OLD.id;
      INSERT INTO changes (table_name, row_id, before) VALUES ('workstreams', OLD.id, json_object('id', OLD.id, 'name', OLD.name, 'token', OLD.token, 'repo', OLD.repo, 'target', OLD.target, 'cli', OLD.cli, 'crew', OLD.crew, 'permissions', OLD.permissions, 'gate', OLD.gate, 'gate_timeout', OLD.gate_timeout, 'setup', OLD.setup, 'copy', OLD.copy, 'notify', OLD.notify, 'created_at', OLD.created_at)); END;
CREATE TRIGGER workstreams_delete AFTER delete ON workstreams
      BEGIN 
      INSERT INTO changes (table_name, row_id, before) VALUES ('workstreams', OLD.id, json_object('id', OLD.id, 'name', OLD.name, 'token', OLD.token, 'repo', OLD.repo, 'target', OLD.target, 'cli', OLD.cli, 'crew', OLD.crew, 'permissions', OLD.permissions, 'gate', OLD.gate, 'gate_timeout', OLD.gate_timeout, 'setup', OLD.setup, 'copy', OLD.copy, 'notify', OLD.notify, 'created_at', OLD.created_at)); END;
CREATE TRIGGER tasks_insert AFTER insert ON tasks
      BEGIN 
      INSERT INTO changes (table_name, row_id, before) VALUES ('tasks', NEW.id, NULL); END;
CREATE TRIGGER tasks_update AFTER update ON tasks
      BEGIN SELECT raise(ABORT, 'an id never changes') WHERE NEW.id != OLD.id;
      INSERT INTO changes (table_name, row_id, before) VALUES ('tasks', OLD.id, json_object('id', OLD.id, 'workstream_id', OLD.workstream_id, 'name', OLD.name, 'title', OLD.title, 'description', OLD.description, 'status', OLD.status, 'impact', OLD.impact, 'effort_days', OLD.effort_days, 'files', OLD.files, 'role', OLD.role, 'check_command', OLD.check_command, 'needs_plan', OLD.needs_plan, 'plan_state', OLD.plan_state, 'plan_author', OLD.plan_author, 'owner_name', OLD.owner_name, 'lost_by', OLD.lost_by, 'evidence', OLD.evidence, 'landing', OLD.landing, 'work_commit', OLD.work_commit, 'work_prior', OLD.work_prior, 'work_agent', OLD.work_agent, 'landed_from', OLD.landed_from, 'landed_to', OLD.landed_to, 'attempts', OLD.attempts, 'given_up', OLD.given_up, 'reminders', OLD.reminders, 'api_errors', OLD.api_errors, 'claimed_at', OLD.claimed_at, 'created_at', OLD.created_at, 'updated_at', OLD.updated_at)); END;
CREATE TRIGGER tasks_delete AFTER delete ON tasks
      BEGIN 
      INSERT INTO changes (table_name, row_id, before) VALUES ('tasks', OLD.id, json_object('id', OLD.id, 'workstream_id', OLD.workstream_id, 'name', OLD.name, 'title', OLD.title, 'description', OLD.description, 'status', OLD.status, 'impact', OLD.impact, 'effort_days', OLD.effort_days, 'files', OLD.files, 'role', OLD.role, 'check_command', OLD.check_command, 'needs_plan', OLD.needs_plan, 'plan_state', OLD.plan_state, 'plan_author', OLD.plan_author, 'owner_name', OLD.owner_name, 'lost_by', OLD.lost_by, 'evidence', OLD.evidence, 'landing', OLD.landing, 'work_commit', OLD.work_commit, 'work_prior', OLD.work_prior, 'work_agent', OLD.work_agent, 'landed_from', OLD.landed_from, 'landed_to', OLD.landed_to, 'attempts', OLD.attempts, 'given_up', OLD.given_up, 'reminders', OLD.reminders, 'api_errors', OLD.api_errors, 'claimed_at', OLD.claimed_at, 'created_at', OLD.created_at, 'updated_at', OLD.updated_at)); END;
CREATE TRIGGER edges_insert AFTER insert ON edges
      BEGIN 
      INSERT INTO changes (table_name, row_id, before) VALUES ('edges', NEW.id, NULL); END;
CREATE TRIGGER edges_update AFTER update ON edges
      BEGIN SELECT raise(ABORT, 'an id never changes') WHERE NEW.id != OLD.id;
      INSERT INTO changes (table_name, row_id, before) VALUES ('edges', OLD.id, json_object('id', OLD.id, 'task_id', OLD.task_id, 'blocker_id', OLD.blocker_id)); END;
CREATE TRIGGER edges_delete AFTER delete ON edges
      BEGIN 
      INSERT INTO changes (table_name, row_id, before) VALUES ('edges', OLD.id, json_object('id', OLD.id, 'task_id', OLD.task_id, 'blocker_id', OLD.blocker_id)); END;
CREATE TRIGGER notes_insert AFTER insert ON notes
      BEGIN 
      INSERT INTO changes (table_name, row_id, before) VALUES ('notes', NEW.id, NULL); END;
CREATE TRIGGER notes_update AFTER update ON notes
      BEGIN SELECT raise(ABORT, 'an id never changes') WHERE NEW.id != OLD.id;
      INSERT INTO changes (table_name, row_id, before) VALUES ('notes', OLD.id, json_object('id', OLD.id, 'task_id', OLD.task_id, 'author', OLD.author, 'content', OLD.content, 'created_at', OLD.created_at)); END;
CREATE TRIGGER notes_delete AFTER delete ON notes
      BEGIN 
      INSERT INTO changes (table_name, row_id, before) VALUES ('notes', OLD.id, json_object('id', OLD.id, 'task_id', OLD.task_id, 'author', OLD.author, 'content', OLD.content, 'created_at', OLD.created_at)); END;
CREATE TRIGGER memories_insert AFTER insert ON memories
      BEGIN 
      INSERT INTO changes (table_name, row_id, before) VALUES ('memories', NEW.id, NULL); END;
CREATE TRIGGER memories_update AFTER update ON memories
      BEGIN SELECT raise(ABORT, 'an id never changes') WHERE NEW.id != OLD.id;
      INSERT INTO changes (table_name, row_id, before) VALUES ('memories', OLD.id, json_object('id', OLD.id, 'workstream_id', OLD.workstream_id, 'text', OLD.text, 'author', OLD.author, 'created_at', OLD.created_at)); END;
CREATE TRIGGER memories_delete AFTER delete ON memories
      BEGIN 
      INSERT INTO changes (table_name, row_id, before) VALUES ('memories', OLD.id, json_object('id', OLD.id, 'workstream_id', OLD.workstream_id, 'text', OLD.text, 'author', OLD.author, 'created_at', OLD.created_at)); END;
