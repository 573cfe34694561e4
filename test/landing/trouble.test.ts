import { expect } from "vitest";
import { findProcess } from "../../src/base/process-table";
import { test } from "../support/projects";
import { withStandIn } from "../support/toy";

const HANG = (crew) => `sleep 300 & echo $! $$ > ${crew.root}/pids; wait`;
const survivors = (crew) => crew.read("../pids").trim().split(" ").map(Number).filter(findProcess);

test("a gate that hangs is ended with its children", async ({ start, bare: crew }) => {
  const project = await start("git", "--gate", HANG(crew), "--gate-timeout", "2s");
  await project.finish("work", "x", { a: "a" });

  expect((await project.land()).items).toMatchObject([
    { outcome: "gate_failed", output: expect.stringContaining("timed out after 2s") },
  ]);

  await expect.poll(() => survivors(crew)).toEqual([]);
});

test("a gate that lacks a program holds work back, unless the work is the cause", async ({ start }) => {
  const project = await start("git");
  await project.commitToTarget({ "check.sh": "true" });
  await project.finish("sound", "x", { a: "a" });
  await project.finish("breaks", "y", { "check.sh": "ture" });

  for (const gate of ["hs check.sh", "./check.sh"])
    expect((await project.land("--gate", gate)).outcomes).toEqual(["sound blocked", "breaks blocked"]);

  expect((await project.crew.mu("log -n 0 --kind work.blocked")).count).toBe(2);
  expect((await project.land("--gate", "sh check.sh")).outcomes).toEqual(["sound landed", "breaks gate_failed"]);
});

test.for(["SIGKILL", "SIGINT"])(
  "a gate does not outlive a land that gets %s, and the work still waits",
  async (signal, { start, bare: crew }) => {
    const project = await start("git");
    await project.finish("work", "x", { a: "a" });
    const landing = crew.run(["land", "--gate", HANG(crew)]);
    await expect.poll(() => crew.read("../pids")).toMatch(/\n/);

    landing.kill(signal);

    await expect.poll(() => survivors(crew)).toEqual([]);
    expect((await project.land("--gate", "true")).outcomes).toEqual(["work landed"]);
  },
);

test.for([
  ["written", "true", "landed"],
  ["written and staged", "git add -A", "landed"],
  ["written in part", ": > new/b && git checkout -q README.md", "landed"],
  ["edited since", "echo mine >> new/b", "blocked"],
  ["emptied since", ": > README.md", "blocked"],
  ["staged with other content", "echo mine > new/b && git add new/b && printf b > new/b", "blocked"],
])("after a full disk, work whose files are %s in the checkout", async ([, then, outcome], { start, bare: crew }) => {
  const project = await start("git", "--gate", "true");
  await project.commitToTarget({ old: "old" });
  const cwd = await project.workspace("x");
  await crew.git("-C", cwd, "rm", "old");
  await project.finish("work", "x", { "README.md": "theirs", "new/b": "b" });
  await crew.sh(`rm old && cp -r ${cwd}/README.md ${cwd}/new . && ${then}`);
  const edits = () => crew.sh("git status --porcelain && git diff && git diff --cached");
  const before = await edits();

  expect((await project.land()).outcomes).toEqual([`work ${outcome}`]);

  // With no gate, git is the first to look.
  await crew.mu(["workstream", "set", "--gate", ""]);
  await project.land();
  expect(await edits()).toBe(outcome === "landed" ? "" : before);
  expect(await project.subjects()).toEqual(outcome === "landed" ? ["old", "work"] : ["old"]);
});

test("a repository with no user.name and a refusing hook gets its landing, and one that cannot sign is told why", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await project.finish("work", "x", { a: "a" });
  await project.commitToTarget({ person: "p" });
  crew.write("../home/.gitconfig", "[user]\nuseConfigOnly = true\n[commit]\ngpgSign = true\n[gpg]\nprogram = false\n");
  crew.write(".git/hooks/pre-commit", "#!/bin/sh\nexit 1", 0o755);

  expect(await crew.error("land")).toMatchObject({ exitCode: 5, message: expect.stringContaining("failed to sign") });
  await crew.git("config", "commit.gpgSign", "false");

  expect((await project.land()).outcomes).toEqual(["work landed"]);
  expect(await crew.git("log", "-1", "--format=%an %cn")).toBe("Tester Muster");
});

test("a git before 2.38 can land, and says that it cannot find conflicts", async ({ start, bare: crew }) => {
  const project = await start("git");
  await project.commitToTarget({ file: "1\n2\n3\n4\n5\n" });
  await project.finish("top", "x", { file: "one\n2\n3\n4\n5\n" });
  await project.finish("bottom", "y", { file: "1\n2\n3\n4\nfive\n" });
  await project.finish("clash", "z", { file: "uno\n2\n3\n4\n5\n" });
  Object.assign(crew.env, (await withStandIn(crew, "git", '[ "$1" = merge-tree ] && exit 129; exec $REAL "$@"')).env);

  expect((await crew.error("conflicts")).message).toContain("2.38");
  expect((await project.land()).outcomes).toEqual(["top landed", "bottom landed", "clash conflict"]);

  expect(crew.read("file")).toBe("one\n2\n3\n4\nfive\n");
});
