import { expect } from "vitest";
import { test, WITH_JJ } from "../support/projects";
import { beginTask } from "./support";

const SCAFFOLD = "git init -q web && echo page > web/index.html && git -C web add . && git -C web commit -qm Start";
const COMMIT = "git add -A 2>&1 && git commit -qm Work";

test.for([
  ["git", "committed", COMMIT],
  ["git", "left uncommitted", "true"],
  ["git", "committed, and then its .git removed", `${COMMIT} && rm -rf web/.git`],
  ...WITH_JJ.map((kind) => [kind, "committed", "jj commit -m Work"]),
])(
  "in %s, a scaffolded repository that is %s lands as files once the close's advice is taken",
  async ([kind, , then], { start }) => {
    const project = await start(kind);
    const agent = await beginTask(project);
    await agent.sh(`${SCAFFOLD} && ${then}`);

    const { exitCode, nextSteps } = await project.crew.error("task close a", agent.here);
    expect(exitCode).toBe(4);
    await agent.sh(nextSteps[0].command);
    await agent.close();

    expect(await agent.land()).toEqual(["web/index.html"]);
  },
);

test("a forced close lands no pointer, and the folder's files are rescued", async ({ start, bare: crew }) => {
  const project = await start("git");
  const agent = await beginTask(project);
  await agent.sh(`${SCAFFOLD} && echo 1 > work && ${COMMIT}`);

  await agent.close("--force");

  expect(await agent.land()).toEqual(["work"]);
  await crew.mu("workspace free w");
  expect((await project.restoreAll()).map((folder) => crew.read(`${folder}/web/index.html`))).toEqual(["page\n"]);
});

test("a submodule's pointer lands only once its commit is pushed", async ({ start, bare: crew }) => {
  const project = await start("git");
  await crew.sh(`git config --global protocol.file.allow always && git init -q ../lib
    git -C ../lib commit -q --allow-empty -m First && git submodule -q add ${crew.root}/lib lib && git commit -qm Lib`);
  const agent = await beginTask(project);
  await agent.sh(`git -C lib commit -q --allow-empty -m Mine && ${COMMIT}`);

  expect((await crew.error("task close a", agent.here)).message).toContain("nobody else could check it out");
  expect((await project.land("w")).outcomes).toEqual(["w empty"]);
  // A tag leaves no record in the clone that it was pushed from.
  await agent.sh("git -C lib push -q origin HEAD:refs/tags/mine");
  await agent.close();

  expect(await agent.land()).toEqual(["lib"]);
  expect(await crew.git("-C", `${await project.workspace("next")}/lib`, "log", "-1", "--format=%s")).toBe("Mine");
});

test("a submodule that the user works without, and nobody can fetch, stops nothing", async ({ start, bare: crew }) => {
  const project = await start("git", "--gate", "test -f used/file");
  await crew.sh(`git config --global protocol.file.allow always && git init -q ../lib && touch ../lib/file
    git -C ../lib add . && git -C ../lib commit -qm First && cp -r ../lib ../private
    git submodule -q add ${crew.root}/lib used && git submodule -q add ${crew.root}/private unused
    git commit -qm Libraries && git submodule -q deinit unused && rm -rf ../private`);
  const agent = await beginTask(project);

  await agent.sh("cp used/file work");
  await agent.close();

  expect(await agent.land()).toEqual(["work"]);
});
