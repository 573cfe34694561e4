import assert from "node:assert/strict";
import { join } from "node:path";
import Database from "better-sqlite3";

const TASKS = 1000;

/** Tasks 1 to 500 are ready, and each of the others waits for two of them. */
function addTasks(sandbox) {
  // Written directly, since a thousand runs of `mu task add` would take longer than the benchmark.
  const database = new Database(join(sandbox.env.MU_STATE_DIR, "muster.db"), { fileMustExist: true });
  const addTask =
    database.prepare(`INSERT INTO tasks (workstream_id, name, title, impact, effort_days, created_at, updated_at)
    SELECT id, ?, ?, ?, ?, created_at, created_at FROM workstreams`);
  const addEdge = database.prepare("INSERT INTO edges (task_id, blocker_id) VALUES (?, ?)");
  database.transaction(() => {
    for (let id = 1; id <= TASKS; id++) {
      addTask.run(`task_${id}`, `Task number ${id}`, 1 + ((id * 37) % 100), 1 + (id % 5));
      if (id > TASKS / 2) for (const blocker of [id - TASKS / 2, TASKS + 1 - id]) addEdge.run(id, blocker);
    }
  })();
  database.close();
}

/** Makes a workstream of 1,000 tasks, with a number of shells as its agents. */
export function makeWorkstream(sandbox, agents) {
  sandbox.makeRepository();
  sandbox.mu("workstream", "init", "bench");
  addTasks(sandbox);
  assert.equal(sandbox.mu("task", "next", "-n", "0").items.length, TASKS / 2);
  for (let index = 1; index <= agents; index++) sandbox.mu("agent", "spawn", `worker-${index}`, "--command", "sh");
  assert.equal(sandbox.mu("agent", "list").items.filter(({ status }) => status !== "terminated").length, agents);
}
