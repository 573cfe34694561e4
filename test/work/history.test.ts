import { expect } from "vitest";
import { test, WITH_JJ } from "../support/projects";
import { beginTask } from "./support";

const DROP = "git reset -q --hard HEAD~";
const AMEND = "git rm -q password && git commit -q --amend --no-edit";
const PURGE = "git reflog expire --expire=now --all && git gc -q --prune=now";

test.for([
  ["reset", DROP, ""],
  ["amend, with the agent rebasing after", AMEND, "git rebase -q -X theirs main"],
  ["reset and purge, with the agent starting again from the target", DROP, `git rebase -q --onto main HEAD~; ${PURGE}`],
])("a commit that the workspace started with stays dropped after a %s", async ([, drop, after], { start }) => {
  const project = await start("git");
  await project.commitToTarget({ password: "hunter2", other: "1" });
  const agent = await beginTask(project);
  await project.commit(agent.cwd, { work: "1" });

  await project.crew.sh(drop);
  await agent.sh(after);
  await agent.close();

  expect((await project.crew.mu("diff a")).files).toEqual(["work"]);
  expect(await agent.land()).toEqual(["work"]);
});

test.for([
  ["git", "git merge -q --no-edit main", DROP, ""],
  [
    "git",
    "git rebase -q main",
    `${DROP} && git commit -q --allow-empty -m Later`,
    "git rebase -q --no-fork-point main",
  ],
  ...WITH_JJ.map((kind) => [kind, "jj rebase -d main", "jj bookmark set main -r main- --allow-backwards", ""]),
])("in %s, a commit that the agent took by `%s` stays dropped", async ([kind, take, drop, after], { start }) => {
  const project = await start(kind);
  const agent = await beginTask(project);
  await project.commit(agent.cwd, { work: "1" });
  await project.commitToTarget({ password: "hunter2" });
  await agent.sh(take);

  await project.crew.sh(drop);
  await agent.sh(after);
  await agent.close();

  expect(await agent.land()).toEqual(["work"]);
});

test.for([
  ["git", `git merge -q mu/demo/w && ${DROP}`],
  ...WITH_JJ.map((kind) => [kind, `jj bookmark set main -r '"mu/demo/w"@-' && jj bookmark set main -r main- -B`]),
])(
  "in %s, work that a person tried on the target and took off again still lands",
  async ([kind, tryOut], { start }) => {
    const project = await start(kind);
    const agent = await beginTask(project);
    await project.commit(agent.cwd, { work: "1" });

    await project.crew.sh(tryOut);
    await agent.close();

    expect(await agent.land()).toEqual(["work"]);
  },
);

test("work that waits lands after the whole history is rewritten and the old one purged", async ({ start }) => {
  const project = await start("git");
  await project.commitToTarget({ password: "hunter2", other: "1" });
  const agent = await beginTask(project);
  await project.commit(agent.cwd, { work: "1" });
  await agent.close();
  await project.crew.mu("workspace free w");

  await project.crew.sh(
    `git fast-export --all | grep -v ' password$' | git fast-import --force --quiet && git reset -q --hard && ${PURGE}`,
  );

  expect(await agent.land()).toEqual(["work"]);
  expect(await project.git("log", "--all", "--format=%h", "--", "password")).toBe("");
});

const FIX = "echo fixed > README.md && git commit -qam Fix";

test.for([
  ["gained the same fix and reverted it", `${FIX}ed && git revert --no-edit HEAD`],
  [
    "picked that very commit and reverted it",
    "GIT_COMMITTER_DATE=2099-01-01T00:00Z git cherry-pick mu/demo/w && git revert --no-edit HEAD",
  ],
])("a fix lands though the target has %s", async ([, history], { start, bare: crew }) => {
  const project = await start("git");
  const agent = await beginTask(project);
  await agent.sh(FIX);
  await crew.sh(history);

  expect((await crew.mu("workspace list")).items).toMatchObject([{ ahead: 1 }]);
  await agent.close();

  expect(await agent.land()).toEqual(["README.md"]);
});

test("a branch stays if the target's like commit differs in white space, and goes if it is the same", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await project.commit(await project.workspace("spaced"), { "code.py": "if a:\n  b\n" });
  await project.commit(await project.workspace("same"), { "code.py": "if a:\nb\n" }, "The same");
  await project.commitToTarget({ "code.py": "if a:\nb\n" });

  expect(await crew.mu("workspace free spaced")).toMatchObject({ keptBranch: "mu/demo/spaced" });
  expect(await crew.mu("workspace free same")).toMatchObject({ keptBranch: null, rescue: null });
});

test("work that deletes most of the project waits until the lead names it, and a move does not", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await project.commitToTarget({ one: "1", two: "2", three: "3" });
  const mover = await beginTask(project, "move");
  await mover.sh("mkdir all && mv one two three README.md all");
  await mover.close();
  await mover.land();
  const agent = await beginTask(project);
  await agent.sh("rm -r all");
  await agent.close();

  expect((await project.land()).items).toMatchObject([
    { outcome: "blocked", output: expect.stringMatching(/delete 4 of the project's 5 files.*mu land a$/) },
  ]);
  expect((await crew.run("land a", agent.here)).exitCode).toBe(4);
  expect(await agent.land("a")).toHaveLength(4);
});
