import { describe, expect } from "vitest";
import { test, WITH_JJ, WITH_JJ_IF_FULL } from "../support/projects";
import { asAgent, landedFiles, statesOf, takeUp } from "./support";

describe.for(["git", ...WITH_JJ_IF_FULL])("in %s", (kind) => {
  test.for(["dispatch a --to next", "task claim a --for next"])(
    "`%s` goes on from what a dead agent wrote for a task that had landed",
    async (handOut, { start, bare: crew }) => {
      const project = await start(kind);
      await project.finish("a", "first", { one: "1" });
      await project.land();
      await crew.mu("task open a");
      const dying = await crew.spawn("dying", "--workspace");
      await crew.mu("dispatch a --to dying");
      crew.write(`${dying.workspace.path}/two`, "2");
      await crew.tmux("kill-pane", "-t", dying.paneId);
      const { workspace } = await crew.spawn("next", "--workspace");
      expect(await crew.task("a")).toMatchObject({ status: "OPEN", landing: "landed" });

      await crew.mu(handOut);
      crew.write(`${workspace.path}/three`, crew.read(`${workspace.path}/two`));
      await crew.mu("task close a", asAgent("next"));

      expect((await project.land()).items).toMatchObject([{ outcome: "landed", files: ["three", "two"] }]);
      expect(await statesOf(crew, "a")).toEqual(["landed", "withdrawn", "landed"]);
    },
  );

  test("a close that is undone after its agent has moved on is rescued by a destroy", async ({ start, bare: crew }) => {
    const project = await start(kind);
    const { workspace } = await crew.spawn("w", "--workspace");
    (await takeUp(project, "a", "w"))("first");
    await crew.mu("task close a", asAgent("w"));
    await crew.mu("task add b --title B");
    await crew.mu("dispatch b --to w");
    crew.write(`${workspace.path}/second`, "second");

    await crew.mu("undo --yes", asAgent("w"));

    expect(await statesOf(crew, "a")).toEqual(["withdrawn"]);
    expect([(await crew.mu("diff a")).files, (await crew.mu("diff b")).files]).toEqual([["first"], ["second"]]);
    await crew.mu("workstream destroy --yes");
    const folders = await project.restoreAll();
    for (const name of ["first", "second"])
      expect(folders.map((folder) => crew.read(`${folder}/${name}`))).toContain(name);
    expect(await project.git("for-each-ref", "refs/muster/demo-*/**")).toBe("");
  });
});

/** A task of two commits, of which the first conflicts with the target. */
async function conflicting(project) {
  const cwd = await project.workspace("w");
  await project.commit(cwd, { "README.md": "agent\n" }, "Reword");
  await project.finish("a", "w", { extra: "1" });
  await project.commitToTarget({ "README.md": "person\n" });
  const [{ commit }] = (await project.crew.mu("task show a")).submissions;
  const pickFirst = `git cherry-pick ${commit}^ || { echo both > README.md && git commit -qa --no-edit; }`;
  return { commit, pickFirst };
}

test.for(["git", ...WITH_JJ.map(() => "colocated jj")])(
  "in %s, work that a person picked through a conflict counts as landed",
  async (kind, { start, bare: crew }) => {
    const project = await start(kind);
    const { commit, pickFirst } = await conflicting(project);
    await crew.sh(`git checkout -q main && { ${pickFirst}; } && git cherry-pick ${commit}`);

    expect(await project.land()).toMatchObject({ exitCode: 0, outcomes: ["a empty"] });

    expect(await crew.mu("task show a")).toMatchObject({
      task: { status: "CLOSED", landing: "landed" },
      submissions: [{ landedCommits: (await crew.git("rev-parse", "main^", "main")).split("\n") }],
    });
    expect(await crew.git("show", "main:README.md")).toBe("both");
  },
);

test("when a person has picked only the commit that conflicts, the rest lands", async ({ start, bare: crew }) => {
  const project = await start("git");
  await crew.sh((await conflicting(project)).pickFirst);

  expect((await project.land()).items).toMatchObject([{ outcome: "landed", files: ["extra"] }]);
});

test("another task's commit with the same author, date and subject is no pick", async ({ start, bare: crew }) => {
  const project = await start("git");
  crew.env.GIT_AUTHOR_DATE = "2020-02-02T02:02:02Z";
  for (const name of ["a", "b"]) {
    await project.commit((await takeUp(project, name, name)).cwd, { "README.md": name }, "wip");
    await crew.mu(["task", "close", name]);
  }

  expect((await project.land()).outcomes).toEqual(["a landed", "b conflict"]);
});

test("--by-hand records what cannot be recognised, and the work is still kept", async ({ start, bare: crew }) => {
  const project = await start("git");
  await conflicting(project);
  await crew.mu("task add next --title Next -b a");
  expect((await project.land()).outcomes).toEqual(["a conflict"]);
  expect((await crew.error("land --by-hand")).exitCode).toBe(2);
  expect((await crew.error("land next --by-hand")).message).toContain("no work saved");

  await crew.mu("land a --by-hand");

  expect(await crew.task("a")).toMatchObject({ status: "CLOSED", landing: "landed" });
  expect((await crew.mu("task next")).items).toMatchObject([{ name: "next" }]);
  expect(await landedFiles(project)).toEqual([]);
  expect((await crew.mu("workstream destroy --yes")).rescues).toHaveLength(1);
});

test("an export and an archive keep every submission", async ({ start, bare: crew }) => {
  const project = await start("git", "--gate", "test -e good");
  await project.finish("a", "w", { bad: "1" });
  await project.land();
  crew.write(`${await project.workspace("w")}/good`, "1");
  await crew.mu("task close a");
  await project.land();
  const { submissions } = await crew.mu("task show a");

  await crew.mu("workstream export --out ../out");
  await crew.mu("archive add kept");
  await crew.mu("workstream import ../out --as exported");
  await crew.mu("archive restore kept --as archived");

  expect(submissions).toMatchObject([
    { number: 1, state: "failed", agentName: "w" },
    { number: 2, state: "landed" },
  ]);
  for (const name of ["exported", "archived"])
    expect((await crew.mu(`task show ${name}/a`)).submissions).toEqual(submissions);
  expect(crew.read("../out/tasks/a.md")).toContain(submissions[1].commit);
});
