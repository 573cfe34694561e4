import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { median, seconds } from "../measure.mjs";
import { MU } from "../sandbox.mjs";

const RUNS = 15;

/** Gives a function that times a verb on a database of its own. */
function makeDatabase(sandbox, tasks, entries) {
  const folder = join(sandbox.root, `state-${tasks}`);
  const time = (prints, ...args) => {
    sandbox.env.MU_STATE_DIR = folder;
    return seconds(() => assert.match(sandbox.run(process.execPath, [MU, ...args]), prints));
  };
  const plan = Array.from({ length: tasks }, (_, index) => ({
    id: `t${index}`,
    title: `Change module ${index}`,
    blockedBy: index > 50 ? [`t${index - 50}`] : [],
  }));
  writeFileSync(`${folder}.json`, JSON.stringify(plan));
  time(/ready/, "workstream", "init", "bench");
  time(/Added/, "task", "import", `${folder}.json`);
  // Written directly, since a million invocations would take a day.
  new Database(join(folder, "muster.db"))
    .exec(`WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${entries})
      INSERT INTO log (workstream_id, workstream_name, source, kind, type, payload, data, created_at)
      SELECT 1, 'bench', 'worker-' || (i % 8), 'event', 'task.noted', 'Note on t' || (i % ${tasks}), '{}', i FROM n`)
    .close();
  return time;
}

const VERBS = {
  "task close": (run) => [/Closed/, "task", "close", `t${run}`],
  undo: () => [/Undid/, "undo", "--yes"],
  "log -n 20": () => [/action.undone/, "log", "-n", "20"],
  search: () => [/Change module/, "search", "change", "module"],
};

export default function* (sandbox) {
  const [small, large] = [makeDatabase(sandbox, 100, 1000), makeDatabase(sandbox, 100_000, 1_000_000)];
  const what = "100,000 tasks and a million log entries";
  small(...VERBS.search());
  yield { what: `${what}: the first search, which builds the index`, figure: large(...VERBS.search()), unit: " s" };
  for (const [verb, args] of Object.entries(VERBS)) {
    const ratios = Array.from({ length: RUNS }, (_, run) => large(...args(run)) / small(...args(run)));
    yield { what: `${what}: ${verb}, to 100 tasks`, figure: median(ratios), unit: "x", limit: 2 };
  }
}
