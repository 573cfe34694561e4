import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import Database from "better-sqlite3";
import { CHROMIUM, launchChromium } from "../../scripts/chromium.mjs";
import { seconds } from "../measure.mjs";

const TASKS = 1000;
const MINUTE = 60_000;

/** A commit for each task, which changes 30 of the 90 lines of a file. Gives their ids, after that of the first commit. */
function commitAll(sandbox) {
  const fileOf = (version) =>
    Array.from({ length: 90 }, (_, line) => `export const value${line} = compute(${line < 30 ? version : 0});\n`).join(
      "",
    );
  const data = (text) => `data ${text.length}\n${text}\n`;
  const commits = Array.from(
    { length: TASKS + 1 },
    (_, id) =>
      `commit refs/heads/work\ncommitter B <b@example.com> ${id} +0000\n${data(`Task ${id}`)}M 644 inline m${id % 10}.js\n${data(fileOf(id))}`,
  );
  execFileSync("git", ["fast-import", "--quiet"], { cwd: sandbox.project, env: sandbox.env, input: commits.join("") });
  return sandbox.run("git", ["rev-list", "--reverse", "work"]).trim().split("\n");
}

/** Written directly, since a run of a thousand tasks would take longer than the benchmark. */
function landAll(sandbox, commits) {
  const database = new Database(join(sandbox.env.MU_STATE_DIR, "muster.db"));
  const insert = (table, row) =>
    database
      .prepare(`INSERT INTO ${table} (${Object.keys(row)}) VALUES (${Object.keys(row).fill("?")})`)
      .run(Object.values(row));
  const log = (type, data, created_at) =>
    insert("log", {
      workstream_id: 1,
      workstream_name: "bench",
      source: "lead",
      kind: "event",
      type,
      payload: "",
      data: JSON.stringify(data),
      created_at,
    });
  database.transaction(() => {
    for (const { id, name: task } of database.prepare("SELECT id, name FROM tasks").all()) {
      const [from, to, at] = [commits[id - 1], commits[id], Date.now() - (TASKS + 10 - id) * MINUTE];
      const move = { landed_from: from, landed_to: to, landed_commits: JSON.stringify([to]) };
      const state = { number: 1, state: "landed", is_handed_in: 1, is_current: 1, created_at: at };
      insert("submissions", { workstream_id: 1, task_id: id, base: from, commit_id: to, ...state, ...move });
      insert("notes", { task_id: id, author: "lead", content: "What the agent found. ".repeat(20), created_at: at });
      const gate = {
        outcome: "passed",
        output: "ok: a test\n".repeat(40),
        started_at: at + 7 * MINUTE,
        ended_at: at + 7.5 * MINUTE,
      };
      insert("gate_runs", { workstream_id: 1, subject: to, commit_id: to, names: JSON.stringify([task]), ...gate });
      log("task.claimed", { task, owner: `worker-${1 + (id % 8)}` }, at);
      log("task.closed", { task }, at + 7 * MINUTE);
    }
    database.exec("UPDATE tasks SET status = 'CLOSED', landing = 'landed'");
  })();
  database.close();
}

async function* timeInChromium(path) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const steps = {
      "opens in Chromium": () => page.goto(pathToFileURL(path).href),
      "finds a task and shows its diff": async () => {
        await page.fill("input", "t987");
        await page.click("#task-t987 > summary");
        await page.locator("#task-t987 .d2h-ins").first().waitFor();
      },
    };
    for (const [what, act] of Object.entries(steps)) {
      const start = performance.now();
      await act();
      yield { what: `report: that page ${what}`, figure: (performance.now() - start) / 1000, unit: " s" };
    }
  } finally {
    await browser.close();
  }
}

export default async function* (sandbox) {
  sandbox.makeRepository();
  sandbox.mu("workstream", "init", "bench");
  // Half are in tracks of twenty, and half in one large track.
  const blockersOf = (id) =>
    id < 500
      ? [id - 2, id - 3].filter((other) => other >= id - (id % 20))
      : [id - 25, id - 26].filter((other) => other >= 500);
  const plan = Array.from({ length: TASKS }, (_, id) => ({
    id: `t${id}`,
    title: `Change module ${id}`,
    blockedBy: blockersOf(id).map((other) => `t${other}`),
  }));
  writeFileSync(join(sandbox.root, "plan.json"), JSON.stringify(plan));
  sandbox.mu("task", "import", "../plan.json");
  landAll(sandbox, commitAll(sandbox));
  const path = join(sandbox.root, "report.html");
  const time = (...flags) =>
    seconds(() =>
      assert.equal(sandbox.mu("report", ...flags).tasks.filter(({ files }) => files.length === 1).length, TASKS),
    );

  yield { what: "report: 1,000 landed tasks, each with a diff of 60 lines", figure: time(), unit: " s" };
  yield { what: "report: the same, with --html", figure: time("--html", path), unit: " s", limit: 10 };
  yield { what: "report: the size of that page", figure: statSync(path).size / 1e6, unit: " MB" };
  if (CHROMIUM) yield* timeInChromium(path);
}
