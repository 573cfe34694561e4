import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { MusterError } from "../../src/base/errors";
import { openContext } from "../../src/context/context";
import { undo } from "../../src/history/undo";
import { RECORDED_TABLES } from "../../src/store/schema";
import { claimTask } from "../../src/tasks/claim";
import { changeBlockers } from "../../src/tasks/edges";
import { addTask, deleteTask, updateTask } from "../../src/tasks/edit";
import { addNote } from "../../src/tasks/notes";
import { closeTask, openTask, releaseTask, setAside } from "../../src/tasks/status";
import { test } from "../support/crew";

const ACTIONS = {
  add: (scope, a) => addTask(scope, a, { title: a }),
  addAfter: (scope, a, b) => addTask(scope, a, { title: a, blockedBy: [b] }),
  update: (scope, a, b) => updateTask(scope, a, { title: b, impact: b.charCodeAt(0) - 90, effortDays: 1 / 3 }),
  note: (scope, a, b) => addNote(scope, a, `"${b}" \u0000 ünï\n`),
  claim: (scope, a) => claimTask(scope, a, scope.caller, { force: true, evidence: "mine" }),
  release: (scope, a) => releaseTask(scope, a, {}),
  close: (scope, a) => closeTask(scope, a, { force: true, evidence: "proof" }, {}),
  open: (scope, a) => openTask(scope, a),
  reject: (scope, a) => setAside(scope, a, "REJECTED", { cascade: true, yes: true }),
  defer: (scope, a) => setAside(scope, a, "DEFERRED", {}),
  block: (scope, a, b) => changeBlockers(scope, a, [b], "add"),
  unblock: (scope, a, b) => changeBlockers(scope, a, [b], "remove"),
  reparent: (scope, a, b) => changeBlockers(scope, a, [b], "replace"),
  delete: (scope, a) => deleteTask(scope, a, { yes: true }),
};

const name = fc.constantFrom("a", "b", "c", "d");
const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(ACTIONS)), name, name, fc.constantFrom("ann", "bob")), {
  maxLength: 25,
  size: "max",
});
const START = ["a", "b", "c"].map((each) => ["add", each, each, "ann"]);

/** Runs `check` on seeded histories, each in a transaction that is then rolled back. */
function forHistories(bare, check) {
  let clock = 1000;
  const context = {
    ...openContext({ env: { MU_STATE_DIR: join(bare.root, "property") }, cwd: "/", warn: () => {} }),
    now: () => clock++,
  };
  const { store } = context;
  const workstream = store.insert("workstreams", { name: "demo", token: "t", repo: "/", createdAt: 0 });
  const rows = () =>
    Object.fromEntries(
      RECORDED_TABLES.flatMap((table) => store.all(`SELECT * FROM ${table}`).map((row) => [`${table} ${row.id}`, row])),
    );
  const attempt = (work) => {
    store.raw("SAVEPOINT attempt");
    try {
      return work();
    } catch (error) {
      if (!(error instanceof MusterError)) throw error;
      store.raw("ROLLBACK TO attempt");
      return error;
    }
  };
  const takeBack = (id) => attempt(() => undo(context, { caller: "lead", workstreamIds: [] }, String(id), true));
  const play = (sequence) => {
    const history = [];
    for (const [kind, a, b, caller] of [...START, ...sequence]) {
      const before = rows();
      attempt(() => ACTIONS[kind]({ ...context, workstream, caller }, a, b));
      const id = store.number("SELECT max(id) FROM actions");
      if (id === history.at(-1)?.id) expect(rows()).toEqual(before);
      else history.push({ id, before, after: rows() });
    }
    return history;
  };
  fc.assert(
    fc.property(steps, fc.nat(), (sequence, pick) =>
      store.dryRun(() => check({ history: play(sequence), pick, rows, takeBack })),
    ),
    { seed: 7, numRuns: 150 },
  );
  store.close();
}

const differing = (a, b) =>
  Object.keys({ ...a, ...b }).filter((key) => JSON.stringify(a[key]) !== JSON.stringify(b[key]));

test("undoing every action in reverse restores each earlier state exactly", ({ bare }) => {
  forHistories(bare, ({ history, rows, takeBack }) => {
    for (const { id, before } of history.toReversed()) {
      expect(takeBack(id)).toMatchObject({ changed: true });
      expect(rows()).toEqual(before);
    }
  });
});

test("undoing one action changes no row that it did not touch, and can itself be undone", ({ bare }) => {
  const outcomes = new Set();
  forHistories(bare, ({ history, pick, rows, takeBack }) => {
    const { id, before, after } = history[pick % history.length];
    const latest = rows();

    const result = takeBack(id);

    outcomes.add(result.name ?? "undone");
    const allowed = result instanceof MusterError ? [] : differing(before, after);
    expect(differing(latest, rows()).filter((key) => !allowed.includes(key))).toEqual([]);
    if (result instanceof MusterError) return;
    expect(takeBack(result.undoId)).toMatchObject({ changed: true });
    expect(rows()).toEqual(latest);
  });
  expect([...outcomes]).toEqual(expect.arrayContaining(["undone", "UndoConflictError"]));
});
