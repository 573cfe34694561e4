import { mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test, WITH_JJ } from "../support/projects";
import { beginTask } from "../work/support";

/** Moves the project to a deeper folder, and goes along. */
function move(crew) {
  const to = join(crew.root, "else where", "project");
  mkdirSync(join(to, ".."));
  renameSync(crew.repo, to);
  crew.repo = to;
}

test.for(["git", ...WITH_JJ])(
  "in %s, a project that moves is followed, and its work lands",
  async (kind, { start }) => {
    const project = await start(kind, "--gate", "true");
    const { crew } = project;
    await project.finish("before", "ann", { before: "1" });
    await project.land();
    const agent = await beginTask(project);
    await crew.spawn("here");
    await agent.sh("echo 1 > work");
    move(crew);

    const refusal = await crew.run("task close a", agent.here);
    expect(refusal.stderr).toContain("mu workstream set -w demo --repo <where it is now>");
    expect((await crew.run("state")).stderr).toMatch(/has moved from .* and mu has followed it/);

    await agent.close();
    expect(await agent.land()).toEqual(["work"]);
    expect((await crew.mu("agent restart here")).agent.status).toBe("needs_input");
    expect((await crew.run("doctor")).exitCode).toBe(0);
  },
);

test("--repo follows a move with its submodules, and keeps the target", async ({ start, bare: crew }) => {
  await crew.sh(`git config --global protocol.file.allow always
    git init -q ../library && git -C ../library commit -q --allow-empty -m First`);
  const project = await start("git");
  await crew.sh(`git submodule -q add ${crew.root}/library && git commit -qm Library`);
  const agent = await beginTask(project);
  await crew.git("checkout", "-qb", "other");
  move(crew);

  const { workstream } = await crew.mu(["workstream", "set", "--repo", crew.repo], agent.here);

  expect(workstream).toMatchObject({ repo: crew.repo, target: "main" });
  expect(await agent.sh("echo 1 > work && git status --short && git -C library log --format=%s")).toBe(
    "?? work\nFirst",
  );
  await agent.close();
  expect(await agent.land()).toEqual(["work"]);
});

test("a clone is not taken for the project that it came from", async ({ start, bare: crew }) => {
  await (await start("git")).finish("a", "ann", { work: "1" });
  const cwd = join(crew.root, "clone");
  await crew.sh("git clone -q . ../clone && git -C ../clone worktree add -q ../ann");
  move(crew);

  const { nextSteps } = await crew.error("state", { cwd });

  expect(nextSteps.map(({ command }) => command)).toContain("mu workstream set -w demo --repo .");
});
