import { existsSync, readdirSync, statSync } from "node:fs";
import { expect } from "vitest";
import { test, WITH_JJ } from "../support/projects";

const gitPath = (name) => `"$(git rev-parse --git-path ${name})"`;
const DAMAGE = {
  index: `echo broken > ${gitPath("index")}`,
  objects: `git add -A && git commit -qm Work && rm -f ${gitPath("objects")}/$(git rev-parse HEAD:work | sed 's|..|&/|')`,
  filter:
    "git config filter.no.clean false && git config filter.no.required true && echo 'work filter=no' > .gitattributes",
  unaddable: "mkdir .GIT && echo 1 > .GIT/file && mkfifo pipe",
  link: "rm .git",
  hidden:
    "mv work was && touch work && git add work && git commit -qm Work && git update-index --assume-unchanged work && mv was work",
};

test("destroy finishes whatever is wrong with its workspaces, and loses no file", async ({ start, bare: crew }) => {
  const project = await start("git");
  for (const [name, line] of Object.entries(DAMAGE))
    await crew.sh(`echo ${name} > work && ${line}`, { cwd: await project.workspace(name) });

  await crew.mu("workstream destroy --yes");

  const saved = (await project.restoreAll()).map((folder) => crew.read(`${folder}/work`).trim());
  expect(saved.sort()).toEqual(Object.keys(DAMAGE).sort());
  expect(await crew.git("worktree", "list")).not.toContain("workspaces");
  expect(await crew.git("branch", "--list", "mu/*", "--format=%(refname:short)")).toBe(
    "mu/demo/hidden\nmu/demo/objects",
  );
});

test("a broken workspace is explained, stays at a close, and is discarded with its commits kept", async ({
  start,
  bare: crew,
}) => {
  await start("git");
  const cwd = (await crew.spawn("a", "--workspace")).workspace.path;
  await crew.mu("task add t --title Task");
  await crew.mu("task claim t --for a");
  await crew.sh(`git checkout -q --detach && git commit -q --allow-empty -m Detached && ${DAMAGE.index}`, { cwd });

  for (const verb of ["task close t", "diff t", "conflicts", "workspace refresh a", "workspace recreate a"]) {
    expect(await crew.error(verb)).toMatchObject({
      error: "VcsError",
      message: expect.stringMatching(`^Could not .* are safe, as they were, in ${cwd}\n.*index`),
      nextSteps: expect.arrayContaining([{ intent: "then try again", command: `mu ${verb}` }]),
    });
  }
  expect(await crew.mu("agent close a")).toMatchObject({ workspace: { path: cwd }, freed: null });
  expect(await crew.mu("agent close a --discard-workspace")).toMatchObject({ freed: { rescue: { id: 1 } } });
  expect(await crew.git("log", "--glob=refs/muster/rescued", "--format=%s")).toContain("Detached");
});

test("work whose objects are missing is not called safe, and keeps its refs", async ({ start, bare: crew }) => {
  const project = await start("git");
  await project.finish("lost", "a", { a: "1" });
  await project.finish("sound", "b", { b: "2" });
  await crew.sh("rm -f .git/objects/$(git rev-parse mu/demo/a | sed 's|..|&/|')");

  const { message } = await crew.error("land lost");
  expect(message).toMatch(/^Could not finish landing. mu cannot tell/);
  const { stderr, exitCode } = await crew.run("workstream destroy --yes");

  expect([exitCode, stderr]).toEqual([0, expect.stringContaining("its refs stay")]);
  expect(await crew.git("for-each-ref", "--format=%(refname)", "refs/muster/demo-*/submitted/*")).toMatch(/\n/);
  const restored = await project.restoreAll();
  const found = restored.flatMap((folder) => ["a", "b"].flatMap((file) => crew.read(`${folder}/${file}`) ?? []));
  expect(new Set(found)).toEqual(new Set(["1", "2"]));
});

test.for([["git", `touch ${gitPath("index.lock")}`], ...WITH_JJ.map((kind) => [kind, "rm -r .jj"])])(
  "a %s workspace that cannot be reset is made anew around its running agent",
  async ([kind, damage], { start, bare: crew }) => {
    const project = await start(kind, "--setup", "mkdir cache && touch cache/ready");
    const cwd = (await crew.spawn("a", "--workspace")).workspace.path;
    await crew.sh(`echo mine > work && ${damage}`, { cwd });
    const { ino } = statSync(cwd);
    await crew.mu("task add t --title Task");
    await crew.mu("agent wait a");

    await crew.mu("dispatch t --to a");

    expect([statSync(cwd).ino, crew.read(`${cwd}/work`), crew.read(`${cwd}/cache/ready`)]).toEqual([
      ino,
      undefined,
      "",
    ]);
    expect((await project.restoreAll()).map((folder) => crew.read(`${folder}/work`))).toContain("mine\n");
    await project.commit(cwd, { next: "1" });
    expect((await crew.mu("diff t")).files).toContain("next");
  },
);

test("a workstream whose repository is gone is destroyed, and its files are kept", async ({ start, bare: crew }) => {
  const project = await start("git");
  await project.finish("t", "a", { work: "mine" });
  await crew.sh("rm -rf .git");

  await crew.mu("workstream destroy demo --yes");

  expect(crew.read(`${(await project.restoreAll())[0]}/work`)).toBe("mine");
});

test.for(["git", ...WITH_JJ, "none"])(
  "in %s, an agent's small ignored files are rescued, and a tool's are not",
  async (kind, { start, bare: crew }) => {
    const project = await start(kind, "--copy", ".env", "--setup", "echo made > setup.local");
    await project.commitToTarget({ ".gitignore": ".env\n*.local\n*.log\nnode_modules\n__pycache__\nnotes/\n" });
    crew.write(".env", "KEY=1\n");
    const cwd = await project.workspace("a");
    const writeAll = (files) => Object.entries(files).map(([file, text]) => crew.write(`${cwd}/${file}`, text));
    writeAll({ "node_modules/x/index.js": "", "src/__pycache__/a.pyc": "", "debug.log": "" });
    expect((await crew.mu("workspace recreate a")).rescue).toBeNull();

    writeAll({ ".env": "KEY=mine\n", "notes/plan.md": "Plan", "big.local": "x".repeat(1024 * 1024 + 1) });
    const { stderr } = await crew.run("workspace free a");

    expect(stderr).toMatch(/too big.*: big.local/);
    const [restored] = await project.restoreAll();
    expect(readdirSync(restored, { recursive: true }).sort()).toEqual([".env", "notes", "notes/plan.md"]);
    expect(existsSync(`${cwd}.given`)).toBe(false);
  },
);
