import { expect } from "vitest";
import { test } from "../support/projects";
import { withStandIn } from "../support/toy";

const failing = (crew, program, pattern) =>
  withStandIn(crew, program, `case "$*" in ${pattern}) echo "fatal: no luck" >&2; exit 128;; esac; exec $REAL "$@"`);

test("a git that fails to answer a question is not taken to have said no", async ({ start, bare }) => {
  const project = await start("git");
  await project.finish("a", "ann", { a: "1" });
  await project.commitToTarget({ b: "2" });
  const questions = {
    "config*": "land",
    "merge-base*": "workspace refresh ann",
    "symbolic-ref*": "workstream init other",
  };

  for (const [pattern, verb] of Object.entries(questions))
    expect(await bare.error(verb, await failing(bare, "git", pattern))).toMatchObject({ error: "VcsError" });

  expect((await project.land()).outcomes).toEqual(["a landed"]);
});

test("a worktree that git fails to remove holds up no verb, and goes with a later one", async ({ start, bare }) => {
  await (await start("git")).workspace("ann");
  const broken = await failing(bare, "git", '"worktree remove"*');

  expect(await bare.run("workspace free ann", broken)).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining("not wholly removed"),
  });
  await bare.mu("task list", broken);
  await bare.mu("task list");

  expect(await bare.git("worktree", "list")).not.toContain("ann");
});

test("a tmux that fails is not taken for a pane or a session that is gone", async ({ crew }) => {
  await crew.spawn("worker-1");

  for (const [pattern, verb] of Object.entries({
    "*-J*": "agent read worker-1",
    "*kill-session*": "workstream destroy --yes",
  }))
    expect(await crew.error(verb, await failing(crew, "tmux", pattern))).toMatchObject({ error: "TmuxError" });
});
