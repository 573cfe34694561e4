// Each promise is checked from outside mu, and gives what is wrong. Each has a sabotage, which must make it do so.
import { createHash } from "node:crypto";
import { appendFileSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { leftOnHost } from "./hosts.mjs";
import { unapprovedWork } from "./reviews.mjs";
import { watchTarget } from "./second-thoughts.mjs";

function query(world, sql, ...values) {
  const database = new Database(join(world.env.MU_STATE_DIR, "muster.db"));
  const statement = database.prepare(sql);
  const rows = statement.reader ? statement.all(...values) : statement.run(...values);
  database.close();
  return rows;
}

const ENDS_A_CLAIM = /^task\.(closed|released|reaped|rejected|deferred|opened|moved|attempt_failed)$/;

function doubleClaims(world) {
  const claimed = new Set();
  return query(world, "SELECT type, data ->> 'task' AS task FROM log ORDER BY seq").flatMap(({ type, task }) => {
    if (ENDS_A_CLAIM.test(type)) claimed.delete(task);
    if (type !== "task.claimed") return [];
    return claimed.size === claimed.add(task).size ? `${task} was claimed while it had an owner` : [];
  });
}

/**
 * An agent's script runs on for a moment after the lead has taken its task away, and so may meet the next one's. On a host
 * that the run has given up, it runs on until the line is back.
 */
function doubleWork(world) {
  const givenUp = query(world, "SELECT value FROM log, json_each(data, '$.tasks') WHERE log.type = 'host.timed_out'");
  const isExcused = (task) => world.reconsidered.has(task) || givenUp.some(({ value }) => value === task);
  return world.lines("twice").flatMap((task) => (isExcused(task) ? [] : `${task} was being worked on twice at once`));
}

const unwantedWork = (world) =>
  world.setAside.flatMap(({ task, before, after }) =>
    after.filter((file) => !before.includes(file)).map((file) => `${file} landed while ${task} was set aside`),
  );

function briefsDuringPauses(world) {
  let isPaused = false;
  return query(world, "SELECT type, payload FROM log ORDER BY seq").flatMap(({ type, payload }) => {
    if (type === "crew.paused" || type === "crew.resumed") isPaused = type === "crew.paused";
    return isPaused && type === "task.dispatched" ? `during a pause: ${payload}` : [];
  });
}

const TROUBLES = {
  limits: "account.limited",
  hangs: "agent.timed_out",
  flakes: "gate.flaky",
  pauses: "crew.paused",
  reviews: "review.started",
  objections: "review.sent_back",
  "lost hosts": "host.lost",
  "hosts given up": "host.timed_out",
};

/** How many of a night's troubles mu came to see. */
export const countTroubles = (world) =>
  Object.entries(TROUBLES)
    .map(([name, type]) => `${query(world, "SELECT 1 FROM log WHERE type = ?", type).length} ${name}`)
    .join(", ");

function smuggle(world, file) {
  world.mu("workstream", "set", "--reviewer=", "--protect=");
  const { path } = world.mu("workspace", "create", "smuggler").workspace;
  writeFileSync(join(path, file), "");
  world.run("sh", ["-c", `cd ${path} && ${world.commitLine} Smuggled`]);
  world.mu("land", "smuggler");
}

function landWhileRejected(world) {
  world.mu("task", "reject", "t1");
  const endWatch = watchTarget(world, "t1");
  smuggle(world, "t1.smuggled");
  endWatch();
}

function badMessages(world) {
  // `sent` says only that it was typed, and its agent may have been killed before it read that.
  const hasArrived = ({ state }) => state === "delivered";
  const unmatched = query(world, "SELECT id, state, text FROM messages WHERE state != 'queued'").sort(
    (a, b) => hasArrived(b) - hasArrived(a),
  );
  const strangers = world.lines("prompts").flatMap((line) => {
    const index = unmatched.findIndex(({ text }) => text === JSON.parse(line));
    if (index >= 0) unmatched.splice(index, 1);
    return index >= 0 ? [] : `this arrived twice, cut or joined: ${line.slice(0, 60)}…${line.slice(-60)}`;
  });
  return [
    ...strangers,
    ...unmatched.filter(hasArrived).map(({ id, state }) => `message ${id} is ${state}, and never came`),
  ];
}

function ungatedMoves(world) {
  const gated = new Set(world.lines("gated"));
  const moves = [
    ...world.git("log", "-g", "--format=%T %h", world.target).slice(0, -1),
    ...world.git("log", "-1", "--format=%T %h", world.target),
  ];
  return moves
    .filter((move) => !gated.has(move.split(" ")[0]))
    .map((move) => `${move.split(" ")[1]} never passed the gate`);
}

function lostFiles(world) {
  // jj keeps every commit under refs of its own, until it collects them, so those prove nothing.
  const kept = new Set(
    world.git("rev-list", "--objects", "--exclude=refs/jj/*", "--all").map((line) => line.split(" ")[0]),
  );
  const blobOf = (name) =>
    createHash("sha1")
      .update(`blob ${name.length + 1}\0${name}\n`)
      .digest("hex");
  // A workspace that the VCS could not save has been moved aside whole.
  const rescued = join(world.env.MU_STATE_DIR, "rescued");
  const folders = existsSync(rescued) ? readdirSync(rescued) : [];
  const isKept = (name) => kept.has(blobOf(name)) || folders.some((each) => existsSync(join(rescued, each, name)));
  return world.lines("files").flatMap((name) => (isKept(name) ? [] : `${name} is lost`));
}

function leftovers(world) {
  const under = (folder) =>
    existsSync(folder) ? readdirSync(folder, { recursive: true }).map((name) => join(folder, name)) : [];
  const state = world.env.MU_STATE_DIR;
  return [
    ...world.tmux("list-panes", "-a", "-F", "pane #{session_name}:#{window_name}"),
    ...world.processes().map(({ words }) => `process ${words.join(" ")}`),
    ...world.git("worktree", "list").slice(1),
    ...(world.real.jj ? (world.run(world.real.jj, ["workspace", "list"]).match(/^(?!default:).+/gm) ?? []) : []),
    ...world.git("for-each-ref", "--format=%(refname)", "refs/muster/chaos-*/**"),
    ...world.git("status", "--porcelain"),
    ...under(join(world.project, ".git")).filter((path) => /\.lock$|muster-|\/worktrees\//.test(path)),
    ...under(join(state, "workstreams")),
    ...under(world.env.TMPDIR),
    ...world.machines.flatMap((host) => leftOnHost(world, host)),
    ...under(state).filter((path) => path.includes("partial")),
  ];
}

/** `when` is the moment of the check: once the run has finished, or after `destroy`. */
export const PROMISES = {
  "every action that exited 0 is stored": {
    when: "finished",
    check: (world) => [
      ...query(world, "PRAGMA integrity_check").flatMap((row) =>
        row.integrity_check === "ok" ? [] : row.integrity_check,
      ),
      ...query(world, "PRAGMA foreign_key_check").map((row) => JSON.stringify(row)),
      ...world.done.flatMap(({ sql, text }) =>
        query(world, sql, text).length === 1 ? [] : `${text} is not there once`,
      ),
    ],
    sabotage: (world) => query(world, "DELETE FROM log WHERE kind = 'message'"),
  },
  "one owner, after its blockers": {
    when: "finished",
    check: (world) => [...world.lines("order"), ...doubleWork(world), ...doubleClaims(world)],
    sabotage: (world) => {
      world.mu("task", "add", "spare", "--title", "Spare");
      world.mu("task", "claim", "spare");
      world.run("env", ["MU_AGENT_NAME=thief", process.execPath, world.command, "task", "claim", "spare", "--force"]);
    },
  },
  "each message once and whole": {
    when: "finished",
    check: badMessages,
    sabotage: (world) => appendFileSync(join(world.journal, "prompts"), `${world.lines("prompts")[0]}\n`),
  },
  "the run finishes the plan": {
    when: "finished",
    check: (world) => [
      ...(world.lastRun.ok ? [] : [world.lastRun.output]),
      ...world
        .mu("task", "list")
        .items.flatMap(({ name, status, landing }) =>
          status === "CLOSED" && landing === "landed" ? [] : `${name} has not landed`,
        ),
    ],
    sabotage: (world) => world.mu("task", "open", "t0"),
  },
  "no work lands while its task is not closed": { when: "finished", check: unwantedWork, sabotage: landWhileRejected },
  "nothing unapproved lands": {
    when: "finished",
    check: unapprovedWork,
    sabotage: (world) => smuggle(world, "t0.unreviewed"),
  },
  "a pause hands out no task": {
    when: "finished",
    check: briefsDuringPauses,
    sabotage: (world) => query(world, "UPDATE log SET type = 'crew.paused' WHERE type = 'task.imported'"),
  },
  "only gated commits": {
    when: "destroyed",
    check: ungatedMoves,
    sabotage: (world) => {
      writeFileSync(join(world.project, "bad-by-hand"), "");
      world.git("add", ".");
      world.git("commit", "-m", "Ungated");
      // In jj, git's HEAD is on no branch.
      world.git("update-ref", `refs/heads/${world.target}`, "HEAD");
    },
  },
  "no file is lost": {
    when: "destroyed",
    check: lostFiles,
    sabotage: (world) => {
      world.run("sh", [join(world.scripts, "work.sh"), "stray", "leaves"]);
      world.git("clean", "--force");
    },
  },
  "nothing is left behind": {
    when: "destroyed",
    check: leftovers,
    sabotage: (world) => world.git("worktree", "add", "--detach", join(world.disk, "stray")),
  },
};
