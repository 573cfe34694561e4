import { existsSync } from "node:fs";
import { expect } from "vitest";
import { test } from "../support/crew";
import { withStandIn } from "../support/toy";

const commit = (crew, cwd, name) => crew.sh(`echo ${name} > ${name} && git add . && git commit -qm ${name}`, { cwd });
const branches = async (crew) => (await crew.git("branch", "--format=%(refname:short)")).split("\n");

test("eight agents start at once from a remote-tracking base, with no extra branch", async ({ crew }) => {
  await crew.sh("git clone -q --bare . ../origin && git remote add origin ../origin && git fetch -q");
  const names = Array.from({ length: 8 }, (_, index) => `w${index}`);

  const agents = await Promise.all(
    names.map((name) => crew.spawn(name, "--workspace", "--workspace-from", "origin/main")),
  );

  for (const { workspace } of agents) expect(crew.read(`${workspace.path}/README.md`)).toBe("# Project\n");
  expect(await branches(crew)).toEqual(["main", ...names.map((name) => `mu/demo/${name}`)]);
  expect(await crew.git("status", "--porcelain")).toBe("");
});

test("straight after git init, the message says to make a first commit and nothing is left", async ({ bare: crew }) => {
  await crew.git("init", "-q");
  await crew.mu("workstream init demo");

  const error = await crew.error("agent spawn w --workspace --command sh");

  expect(error.message).toContain("make a first commit");
  expect(await crew.mu("state")).toMatchObject({ agents: [], workspaces: [], orphans: [] });
  await crew.sh(error.nextSteps[0].command);
  await crew.spawn("w", "--workspace");
});

test("unmerged commits outlive their agent, its workspace and the workstream", async ({ crew }) => {
  const { workspace } = await crew.spawn("w", "--workspace");
  await commit(crew, workspace.path, "one");
  await commit(crew, workspace.path, "two");

  expect(await crew.text("agent close w")).toContain(workspace.branch);
  expect(await crew.text("workspace path w")).toBe(workspace.path);
  expect(await crew.text("workstream destroy --yes")).toContain(workspace.branch);

  expect(existsSync(workspace.path)).toBe(false);
  expect(await crew.git("log", "--format=%s", `main..${workspace.branch}`)).toBe("two\none");
});

test("a workspace with nothing in it goes with its agent", async ({ crew }) => {
  const { workspace } = await crew.spawn("w", "--workspace");

  await crew.mu("agent close w");

  expect(existsSync(workspace.path)).toBe(false);
  expect(await branches(crew)).toEqual(["main"]);
});

test("free --commit puts uncommitted files on the branch, which the next workspace leaves alone", async ({ crew }) => {
  const { workspace } = await crew.mu("workspace create w");
  crew.write(`${workspace.path}/new file`, "unsaved");

  await crew.mu("workspace free w --commit");

  expect((await crew.mu("workspace create w")).workspace.branch).not.toBe(workspace.branch);
  expect(await crew.git("show", `${workspace.branch}:new file`)).toBe("unsaved");
});

test("commits counts a cherry-picked commit as on the target", async ({ crew }) => {
  const { workspace } = await crew.mu("workspace create w");
  await commit(crew, workspace.path, "one");
  await commit(crew, workspace.path, "two");
  await commit(crew, crew.repo, "other");

  await crew.git("cherry-pick", `${workspace.branch}~1`);

  expect((await crew.mu("workspace commits w")).items).toMatchObject([{ subject: "two", author: "Tester" }]);
});

test("a workspace that was half made when mu was killed is cleared away", async ({ crew }) => {
  const dying = await withStandIn(
    crew,
    "git",
    `$REAL "$@" || exit; case "$*" in *"worktree add"*) kill -9 $PPID;; esac`,
  );
  expect((await crew.run("workspace create w", dying)).signal).toBe("SIGKILL");

  expect((await crew.mu("workspace list")).count).toBe(0);

  expect(await branches(crew)).toEqual(["main"]);
  expect((await crew.git("worktree", "list")).split("\n")).toHaveLength(1);
});
