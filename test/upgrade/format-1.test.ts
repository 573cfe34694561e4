import { mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Database from "better-sqlite3";
import { expect } from "vitest";
import { MIGRATIONS } from "../../src/store/schema";
import { test as base, Crew } from "../support/crew";
import { finishRun, startRun } from "../support/plans";
import { PLAN, ROOT_MARK, writeFixture } from "./write-fixture";

// Version 0.1.0 wrote this fixture. To write it again, set MU_RELEASE to the dist/mu.cjs of a build of that version.
const FIXTURE = join(import.meta.dirname, "format-1");
if (process.env.MU_RELEASE) {
  const crew = new Crew();
  await writeFixture(crew, process.env.MU_RELEASE, FIXTURE).finally(() => crew.dispose());
}

const read = (crew, name) => readFileSync(join(FIXTURE, name), "utf8").replaceAll(ROOT_MARK, crew.root);

function loadDatabase(crew, name, path) {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  new Database(path).exec(`PRAGMA journal_mode = WAL; ${read(crew, name)}`).close();
}

const test = base.extend({
  /** The release's state, after a restart of the machine has ended its panes. */
  old: async ({ bare }, use) => {
    await bare.sh("git init -q && git fast-import --quiet && git checkout -qf main", {
      input: read(bare, "repository.fast-import"),
    });
    for (const [path, { branch, files }] of Object.entries(JSON.parse(read(bare, "workspaces.txt")))) {
      await bare.git("worktree", "add", "-q", path, branch);
      for (const [name, text] of Object.entries(files)) bare.write(join(path, name), text);
    }
    loadDatabase(bare, "muster.sql", join(bare.state, "muster.db"));
    loadDatabase(bare, "snapshot.sql", join(bare.state, "muster.db-snapshots", "1-manual.db"));
    bare.write("../export/workstream.json", read(bare, "export.txt"));
    await use(bare);
  },
});

const tasksOf = async (crew, workstream = "demo") =>
  Object.fromEntries((await crew.mu(`task list -w ${workstream}`)).items.map((task) => [task.name, task]));

const AS_LEFT = {
  landed: { status: "CLOSED", landing: "landed" },
  pending: { status: "CLOSED", landing: "pending", evidence: "Done" },
  failed: { status: "OPEN", landing: "failed" },
  given_up: { status: "OPEN", needsPerson: "It failed 1 attempt" },
  last: { status: "OPEN", planSource: null, needsPerson: null },
};

test("the first migration still makes exactly the release's database", ({ bare }) => {
  const schemaOf = (database) => database.prepare("SELECT sql FROM sqlite_schema ORDER BY name").pluck().all();
  const fresh = new Database(":memory:");
  MIGRATIONS[0](fresh);

  expect(schemaOf(fresh)).toEqual(schemaOf(new Database(":memory:").exec(read(bare, "muster.sql"))));
});

test("the release's state opens whole, and finishes its plan", async ({ old }) => {
  expect(await tasksOf(old)).toMatchObject(AS_LEFT);
  expect((await old.mu("task show last")).notes).toMatchObject([{ content: "Mind the order" }]);
  for (const [name, state] of Object.entries({ landed: "landed", pending: "queued", failed: "failed" }))
    expect((await old.mu(["task", "show", name])).submissions).toMatchObject([{ number: 1, state }]);
  expect((await old.mu("diff pending")).files).toEqual(["pending.txt"]);
  expect((await old.mu("search milligrams")).count).toBe(1);
  expect((await old.mu("snapshot list")).items).toMatchObject([{ reason: "before-migration" }, { reason: "manual" }]);
  expect(await old.mu(["task", "import", old.write("../plan.md", PLAN)])).toMatchObject({ added: 0, updated: 0 });

  old.write("../may-pass", "");
  expect(await finishRun(startRun(old))).toMatchObject({ outcome: "done", counts: { tasks: 6, closed: 6 } });

  expect(old.read("last.txt")).toBe("landed\npending\nfailed\nhalf\n");
});

test("the release's actions can still be undone", async ({ old }) => {
  for (let count = 0; count < 3; count++) await old.mu("undo --yes");

  expect(await old.task("spare")).toMatchObject({ impact: 50, isGroup: false });
  expect((await old.mu("task show last")).notes).toEqual([]);
});

test("the release's export, archive and snapshot open", async ({ old }) => {
  await old.mu("workstream import ../export --as exported");
  await old.mu("archive restore kept --as archived");
  for (const name of ["exported", "archived"]) expect(await tasksOf(old, name)).toMatchObject(AS_LEFT);

  await old.mu("snapshot restore 1 --yes");
  expect(await tasksOf(old)).toMatchObject({ ...AS_LEFT, pending: { status: "OPEN", landing: null } });
});

test("a live agent whose mu is an older installation gets this one", async ({ crew }) => {
  await crew.spawn("w");
  await crew.mu(["agent", "send", "w", 'echo "$MU_BIN" > ../bin']);
  await expect.poll(() => crew.read("../bin")).toMatch(/\n/);
  crew.write(crew.read("../bin").trim(), "#!/bin/sh\necho 'a newer Muster wrote it'; exit 1\n");

  await crew.mu("task add a --title A");
  await crew.mu(["agent", "send", "w", "mu task close a"]);

  await expect.poll(async () => (await crew.task("a")).status).toBe("CLOSED");
});
