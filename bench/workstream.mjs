import assert from "node:assert/strict";
import { join } from "node:path";
import Database from "better-sqlite3";

/** The first half are ready, and each of the others waits for two of them. */
function addTasks(sandbox, tasks) {
  // Written directly, since a thousand runs of `mu task add` would take longer than the benchmark.
  const database = new Database(join(sandbox.env.MU_STATE_DIR, "muster.db"), { fileMustExist: true });
  const addTask =
    database.prepare(`INSERT INTO tasks (workstream_id, name, title, impact, effort_days, created_at, updated_at)
    SELECT id, ?, ?, ?, ?, created_at, created_at FROM workstreams`);
  const addEdge = database.prepare("INSERT INTO edges (task_id, blocker_id) VALUES (?, ?)");
  database.transaction(() => {
    for (let id = 1; id <= tasks; id++) {
      addTask.run(`task_${id}`, `Task number ${id}`, 1 + ((id * 37) % 100), 1 + (id % 5));
      if (id > tasks / 2) for (const blocker of [id - tasks / 2, tasks + 1 - id]) addEdge.run(id, blocker);
    }
  })();
  database.close();
}

/** Makes a workstream with a number of shells as its agents. */
export function makeWorkstream(sandbox, agents, tasks = 1000) {
  sandbox.makeRepository();
  sandbox.mu("workstream", "init", "bench");
  addTasks(sandbox, tasks);
  assert.equal(sandbox.mu("task", "next", "-n", "0").items.length, tasks / 2);
  for (let index = 1; index <= agents; index++) sandbox.mu("agent", "spawn", `worker-${index}`, "--command", "sh");
  assert.equal(sandbox.mu("agent", "list").items.filter(({ status }) => status !== "terminated").length, agents);
}
