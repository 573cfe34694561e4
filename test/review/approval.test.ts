import { expect } from "vitest";
import { openDashboard } from "../dashboard/support";
import { asAgent, landedFiles, startEndlessGate, statesOf, takeUp } from "../life/support";
import { eventsOf } from "../support/plans";
import { test } from "../support/projects";

const exitOf = async (crew, line, options) => (await crew.run(line, options)).exitCode;

/** Adds a task, and hands in what a shell line does in a workspace of its own. */
async function handIn(project, task, line, agent = task) {
  const { cwd } = await takeUp(project, task, `by-${agent}`);
  await project.crew.sh(line, { cwd });
  await project.crew.mu(["task", "close", task], asAgent(`by-${agent}`));
  return cwd;
}

test("an approval holds for one submission, and no road leads round it", async ({ start, bare: crew }) => {
  const project = await start("git", "--reviewer", "claude");
  const cwd = await handIn(project, "a", "touch one && git add . && git commit -qm One");

  const refusal = await crew.run("land");
  expect(refusal).toMatchObject({ exitCode: 4, stdout: expect.stringContaining("mu task approve a") });
  expect(await exitOf(crew, "task approve a", asAgent("by-a"))).toBe(4);
  await crew.mu("task approve a Fine", asAgent("bystander"));
  expect(await statesOf(crew, "a")).toEqual(["queued"]);
  expect((await project.land("--gate", "false")).outcomes).toEqual(["a gate_failed"]);

  crew.write(`${cwd}/.env.local`, "KEY=1");
  await crew.mu("task close a");
  expect(await statesOf(crew, "a")).toEqual(["failed", "in_review"]);
  expect(await exitOf(crew, "task approve a --number 1")).toBe(4);
  await crew.mu("snapshot create");
  await crew.mu("task revise a Wrong");
  expect(await exitOf(crew, "task approve a", asAgent("bystander"))).toBe(4);
  for (const name of ["a", "by-a"]) expect((await project.land(name)).outcomes).toEqual([`${name} blocked`]);

  await crew.mu("undo --yes");
  expect((await project.land("by-a")).outcomes).toEqual(["a blocked"]);
  await crew.mu("task revise a Still wrong");
  await crew.mu("snapshot restore 1 --yes");
  expect(await statesOf(crew, "a")).toEqual(["failed", "in_review"]);
  await crew.mu("task revise a And again");
  await crew.mu(["sql", "UPDATE tasks SET status = 'CLOSED', landing = 'pending'"]);
  expect((await project.land()).outcomes).toEqual(["a blocked"]);
  expect(await landedFiles(project)).toEqual([]);

  await crew.mu("task approve a");
  expect((await crew.error("undo --yes")).error).toBe("UndoConflictError");
  expect((await project.land()).outcomes).toEqual(["a landed"]);
  expect((await project.land("a", "--held-back")).outcomes).toEqual(["a blocked"]);
  expect(await landedFiles(project)).toEqual(["one"]);
});

test("a protected path waits for the lead, whichever way a change reaches it", async ({ start, bare: crew }) => {
  const project = await start("git", "--protect", "db");
  await project.commitToTarget({ "db/a": "a\n", "db/b": "b\n", free: "free\n", plain: "1\n2\n3\n4\n" });
  await handIn(project, "out", "git mv db/a moved");
  await handIn(project, "in", "mkdir DB && git mv free DB/free && git rm -q db/b");
  await handIn(project, "edit", "echo 5 >> plain");
  await handIn(project, "other", "touch other");
  await crew.sh("git mv plain db/plain && git commit -qm Move");

  expect((await project.land()).outcomes).toEqual(["out blocked", "in blocked", "edit blocked", "other landed"]);

  const { attention, landing } = await crew.mu("state");
  expect(landing.inReview).toEqual(["out", "in", "edit"]);
  expect(attention.map(({ message }) => message.replace(/.*protected /, ""))).toEqual([
    "db/a",
    "DB/free, db/b",
    "db/plain",
  ]);
  expect((await eventsOf(crew, "review.needed")).map(({ data }) => data.task)).toEqual(["out", "in", "edit"]);
  expect(await exitOf(crew, "task approve out", asAgent("by-other"))).toBe(4);
  await crew.mu("task approve edit");
  expect((await project.land("edit")).outcomes).toEqual(["edit landed"]);

  await project.commit(await project.workspace("loose"), { "db/c": "c" });
  expect((await project.land("loose")).items).toMatchObject([{ outcome: "blocked", needsApproval: true }]);
  expect(await landedFiles(project)).toEqual(["db/a", "db/b", "db/plain", "free", "other"]);
});

test("waiting work follows the settings, even in the gate, and keeps its verdicts in an export", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await handIn(project, "a", "touch a");
  const { landing } = await startEndlessGate(project);

  await crew.mu("workstream set --protect a");

  expect((await landing).outcomes).toEqual(["a blocked"]);
  await crew.mu("workstream set --protect ''");
  expect(await statesOf(crew, "a")).toEqual(["queued"]);
  await crew.mu("task revise a Not so");
  expect((await project.land("a")).outcomes).toEqual(["a blocked"]);
  expect((await crew.mu("task approve a Overruled")).task).toMatchObject({ status: "CLOSED", landing: "pending" });
  const { path } = await crew.mu("workstream export");
  await crew.mu(["workstream", "import", path, "--as", "copy"]);
  expect((await crew.mu("task show a -w copy")).submissions[0].reviews).toMatchObject([
    { reviewer: "lead", verdict: "sent_back", text: "Not so" },
    { reviewer: "lead", verdict: "approved", text: "Overruled" },
  ]);
  for (const flag of ["--protect=../a", "--protect=!a", "--reviewer=claude:2"])
    expect(await exitOf(crew, `workstream set -w demo ${flag}`)).toBe(2);
});

test("deleted tests and changed scripts of the gate are flagged, and little else is", async ({ start, bare: crew }) => {
  const project = await start("git", "--gate", "sh ci/check && npm test && test -f notes");
  const manifest = (unit, version) => JSON.stringify({ version, scripts: { test: "npm run unit", unit } });
  const tests = { "test/a.js": "a\n", "test/b.js": "b\n", "test/c.js": "c\n" };
  await project.commitToTarget({ ...tests, "ci/check": "", notes: "", "package.json": manifest("vitest", 1) });
  const flagsOf = async (task, line) => {
    await handIn(project, task, line);
    return (await crew.mu(["task", "show", task])).submissions[0].flags;
  };

  const harmless = `mv test/a.js a.test.js; echo >> test/b.js; echo >> notes; echo '${manifest("vitest", 2)}' > package.json`;
  expect(await flagsOf("fine", harmless)).toEqual([]);
  const weakening = `rm test/b.js; mv test/c.js c.txt; echo >> ci/check; echo '${manifest("true", 1)}' > package.json`;
  expect(await flagsOf("weak", weakening)).toMatchObject([
    { kind: "deletes_tests", paths: ["test/b.js", "test/c.js"] },
    { kind: "changes_gate", paths: ["ci/check", "package.json"] },
  ]);
});

test("a person reads the diff in git's pager or the dashboard, and judges it with a key", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git", "--protect", "a,b");
  await handIn(project, "a", "echo first > a");
  await handIn(project, "b", "echo second > b");
  await crew.git("config", "core.pager", `cat > ${crew.root}/paged`);
  const terminal = await openDashboard(crew, { args: ["diff", "a"] });
  await terminal.isRestored(0);
  expect(crew.read("../paged")).toContain("\x1b[32mfirst");
  await terminal.tmux("rename-session", "done");

  const dashboard = await openDashboard(crew, { size: ["160", "50"] });
  await dashboard.shows(/▸◆ The work of a waits[\s\S]*\+first/);
  await dashboard.press("y");
  await dashboard.shows(/Approve submission 1 of a\?/);
  await dashboard.press("Enter");
  await dashboard.shows(/▸◆ The work of b waits[\s\S]*\+second/);
  await dashboard.press("n", "Too long", "Enter");

  await dashboard.shows(/Sent submission 1 of b back/);
  expect([await statesOf(crew, "a"), await statesOf(crew, "b")]).toEqual([["queued"], ["failed"]]);
});
