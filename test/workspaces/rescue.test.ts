import { rmSync } from "node:fs";
import fc from "fast-check";
import { expect } from "vitest";
import { Crew, IS_FULL } from "../support/crew";
import { Project, test, WITH_JJ, WITH_JJ_IF_FULL } from "../support/projects";

test.for(["rebase", "merge"])("work is saved from the middle of a %s", async (operation, { start, bare: crew }) => {
  const project = await start("git");
  const cwd = await project.workspace("a");
  await project.commit(cwd, { "README.md": "mine\n" }, "First");
  await project.commit(cwd, { "later.txt": "later\n" }, "Second");
  await project.commitToTarget({ "README.md": "theirs\n" });
  expect((await crew.exec("git", [operation, "main"], { cwd })).exitCode).toBe(1);
  crew.write(`${cwd}/README.md`, "half resolved\n");
  await crew.mu("task add --title Build");
  expect((await crew.error("task close build", { env: { MU_AGENT_NAME: "a" } })).message).toContain(
    "middle of a rebase or merge",
  );

  await crew.mu("workspace recreate a --force");

  expect(await crew.sh("git status --porcelain --branch", { cwd })).toBe("## mu/demo/a");
  const [restored] = await project.restoreAll();
  expect(crew.read(`${restored}/README.md`)).toBe("half resolved\n");
  expect(await crew.git("-C", restored, "log", "--format=%s")).toContain("Second");
});

test("submodules are there, and a commit made inside one is saved", async ({ start, bare: crew }) => {
  const project = await start("git");
  await crew.sh(
    "git config --global protocol.file.allow always && git clone -q . ../library && git submodule -q add ../library lib && git commit -qm Lib",
  );
  const cwd = await project.workspace("a");
  expect(crew.read(`${cwd}/lib/README.md`)).toBe("# Project\n");
  await project.commit(`${cwd}/lib`, { "inner.txt": "inner\n" }, "Inside");
  await project.commit(cwd, {}, "Move the submodule");

  await crew.mu("workspace free a");

  const [restored] = await project.restoreAll();
  expect(await crew.git("-C", `${restored}/lib`, "log", "-1", "--format=%s")).toBe("Inside");
});

test.for(WITH_JJ)(
  "the edits in a stale %s workspace are saved, and it can be used again",
  async (kind, { start, bare: crew }) => {
    const project = await start(kind);
    const cwd = await project.workspace("a");
    await project.commit(cwd, { "one.txt": "one\n" }, "One");
    await crew.sh(`jj restore --from main --into '"mu/demo/a"@-'`);
    crew.write(`${cwd}/two.txt`, "two\n");
    expect((await crew.exec("jj", ["status"], { cwd })).stderr).toContain("stale");

    await crew.mu("workspace recreate a --force");

    const [restored] = await project.restoreAll();
    expect([crew.read(`${restored}/one.txt`), crew.read(`${restored}/two.txt`), crew.read(`${cwd}/two.txt`)]).toEqual([
      "one\n",
      "two\n",
      undefined,
    ]);
    await crew.sh("jj status", { cwd });
  },
);

test("a dead agent's work is saved, and is rescued when its task is deleted", async ({ start, bare: crew }) => {
  const project = await start("git");
  const { workspace, paneId } = await crew.spawn("a", "--workspace");
  await crew.mu("task add --title Build");
  await crew.mu("task claim build --for a");
  crew.write(`${workspace.path}/half.txt`, "half\n");

  await crew.tmux("kill-pane", "-t", paneId);

  expect((await crew.mu("diff build")).files).toEqual(["half.txt"]);
  rmSync(workspace.path, { recursive: true });
  expect((await crew.mu("workspace orphans")).items).toMatchObject([{ agentName: "a", reason: "its folder is gone" }]);
  await crew.mu("task delete build --yes");
  expect(crew.read(`${(await project.restoreAll())[0]}/half.txt`)).toBe("half\n");
});

const STEPS = [
  "edit",
  "edit",
  "edit",
  "commit",
  "close",
  "close",
  "refresh",
  "recreate",
  "free",
  "kill",
  "destroy",
  "land",
  "land",
];

/** Plays the steps, then looks for every file that an agent ever wrote. */
async function play(project, steps) {
  const { crew } = project;
  const written = [];
  const verbs = {
    refresh: "workspace refresh a",
    recreate: "workspace recreate a --force",
    free: "workspace free a",
    land: "land",
  };
  let cwd = "";
  for (const [index, step] of steps.entries()) {
    cwd ||= await project.workspace("a");
    if (step === "edit") written.push(crew.write(`${cwd}/file-${index}`, `text ${index}`).split("/").at(-1));
    if (step === "commit") await project.commit(cwd, {}, `Step ${index}`);
    if (step === "close" || step === "kill") await crew.mu(`task add t${index} --title Task`);
    if (step === "close") await crew.mu(`task close t${index}`, { env: { MU_AGENT_NAME: "a" } });
    if (step === "kill") {
      const { paneId } = await crew.spawn("a");
      await crew.mu(`task claim t${index} --for a`);
      await crew.tmux("kill-pane", "-t", paneId);
    }
    if (step in verbs) await crew.mu(verbs[step]);
    if (step === "destroy") await crew.mu("workstream destroy --yes").then(() => crew.mu("workstream init demo"));
    if (step === "free" || step === "destroy") cwd = "";
  }
  // Submitted work is restorable through its task until this turns it into rescues.
  await crew.mu("workstream destroy --yes");
  const folders = [crew.repo, ...(await project.restoreAll())];
  for (const file of written)
    expect(
      folders.map((folder) => crew.read(`${folder}/${file}`)),
      file,
    ).toContain(file.replace("file-", "text "));
  expect(await project.git("for-each-ref", "refs/muster/demo-*/**")).toBe("");
}

test.for(["git", ...WITH_JJ_IF_FULL])("no sequence of verbs loses a file in %s", { timeout: 600_000 }, async (kind) => {
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom(...STEPS), { minLength: 14, maxLength: 14 }),
    async (steps) => {
      const crew = new Crew();
      try {
        await play(await new Project(crew, kind).init(), ["edit", ...steps]);
      } finally {
        await crew.dispose();
      }
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.MU_TEST_SEED ?? 7),
    numRuns: IS_FULL ? 10 : 2,
    endOnFailure: true,
  });
});
