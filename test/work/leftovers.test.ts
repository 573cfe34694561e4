import { expect } from "vitest";
import { byFolder, chooseHeldBack } from "../../src/landing/trim/leftovers";
import { filesInRefs } from "../life/support";
import { test, WITH_JJ } from "../support/projects";
import { beginTask } from "./support";

const file = (path, text = "", size = text.length) => ({ path, size, read: () => text });
const many = (folder, count) => Array.from({ length: count }, (_, index) => file(`${folder}/${index}.js`));
const PRIVATE = ["-----BEGIN OPENSSH", "PRIVATE KEY-----"].join(" ");

test.for([
  [
    "keys, by name",
    [".env.local", "api/.env", "tls/server.key", "id_ed25519", "secrets.yaml"].map((path) => file(path)),
    [],
  ],
  [
    "keys, by text",
    [file("deploy", PRIVATE), file(".npmrc", "//host/:_authToken=abc")],
    [file("key.test.ts", PRIVATE)],
  ],
  [
    "no template",
    [],
    [file(".env.example"), file("id_rsa.pub"), file(".npmrc", "save-exact=true"), file("src/key.ts")],
  ],
  ["a large file", [file("dump.sql", "", 6e6)], [file("logo.png", "", 1e6)]],
  [
    "what tools make",
    [...many("web/node_modules/a", 1), ...many("web/dist", 21)],
    [...many("web/src", 60), ...many("build", 3)],
  ],
  ["any great number", many("site/pages", 201), [...many("site/source", 150), ...many("tests", 150)]],
])("holds back %s", ([, held, others]) => {
  expect(chooseHeldBack([...held, ...others])).toEqual(held.map(({ path }) => path));
});

test("a folder stands for its files only if it has no others", () => {
  expect(byFolder(["a/b/1", "a/b/2", "a/3", "c/d/4"], ["a/kept"])).toEqual(["a/b", "a/3", "c/d/4"]);
});

test.for(["git", ...WITH_JJ])(
  "in %s, the close names the leftovers, and keys land only on purpose",
  async (kind, { start }) => {
    const project = await start(kind);
    const agent = await beginTask(project);
    await project.commit(agent.cwd, { work: "1" });
    await agent.sh(
      "echo 1 > notes.txt && echo KEY=1 > .env.local && mkdir node_modules && touch node_modules/a node_modules/b",
    );

    expect(await agent.close()).toMatchObject({ leftovers: ["notes.txt"], heldBack: [".env.local", "node_modules"] });
    expect((await project.crew.mu("diff a")).files).toEqual(["notes.txt", "work"]);
    expect(await agent.land()).toEqual(["notes.txt", "work"]);
    expect(await filesInRefs(project)).toContain(".env.local");

    expect(await agent.land("a", "--held-back")).toEqual([".env.local", "node_modules/a", "node_modules/b"]);
  },
);

test("a dead agent's key stays out of the next attempt, and is rescued in the end", async ({ start, bare: crew }) => {
  const project = await start("git");
  await crew.spawn("w", "--workspace");
  await (await beginTask(project)).sh("echo 1 > half && echo KEY=1 > .env.local");
  await crew.mu("agent close w --discard-workspace");

  await crew.spawn("next", "--workspace");
  await crew.mu("dispatch a --to next");
  await crew.mu("task close a");
  expect((await project.land()).items).toMatchObject([{ files: ["half"] }]);

  expect((await crew.mu("workstream destroy --yes")).rescues).toMatchObject([
    { agentName: "w", reason: expect.stringContaining("held back from submission 1 of a") },
  ]);
  expect((await project.restoreAll()).map((folder) => crew.read(`${folder}/.env.local`))).toContain("KEY=1\n");
});

test("a key that was held back is a leftover of the next task too, until it is committed", async ({ start }) => {
  const project = await start("git");
  const first = await beginTask(project);
  await first.sh("echo KEY=1 > .env.local");
  await first.close();
  const second = await beginTask(project, "b");
  await second.sh("echo KEY=2 > .env.local && echo 1 > work");
  expect(await second.close()).toMatchObject({ heldBack: [".env.local"] });
  expect(await second.land()).toEqual(["work"]);

  const third = await beginTask(project, "c");
  await third.sh("git add .env.local && git commit -qm Settings");
  expect((await project.crew.run("task close c", third.here)).stderr).toContain(".env.local may hold a key");

  expect(await third.land()).toEqual([".env.local"]);
});
