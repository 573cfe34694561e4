import { existsSync } from "node:fs";
import { describe, expect } from "vitest";
import { test, withHistory } from "../support/projects";

/** Gives an agent a task, runs a shell line in its workspace, and gives what closing the task does. */
async function work(project, line) {
  const { crew } = project;
  const cwd = await project.workspace("a");
  const asAgent = { cwd, env: { MU_AGENT_NAME: "a" } };
  await crew.mu("task add t --title Task");
  await crew.mu("task claim t --force", asAgent);
  await crew.sh(line, { cwd });
  return { cwd, asAgent, closing: await crew.run("task close t", asAgent) };
}

describe.for(withHistory("colocated jj").slice(1))("in a %s project", (kind) => {
  test("a submodule stays, and modes and links land", async ({ start, bare: crew }) => {
    const project = await start(kind);
    const pointer = `160000 commit ${"1".repeat(40)}\tlib`;
    const git = kind === "jj" ? "git --git-dir .jj/repo/store/git" : "git";
    await project.git("rev-parse", "main");
    await crew.sh(`tree=$({ ${git} ls-tree main; echo '${pointer}'; } | ${git} mktree) &&
      ${git} update-ref refs/heads/with-lib $(${git} commit-tree -p main -m Lib $tree) &&
      jj git import && jj bookmark set main -r with-lib && jj new main`);

    await work(project, "chmod +x README.md && ln -s README.md link && mkdir -p lib && echo inside > lib/file");

    expect((await project.land()).items).toMatchObject([{ outcome: "landed", files: ["README.md", "link"] }]);
    expect(await project.git("ls-tree", "main")).toMatch(/100755 .*README.md\n160000 .*lib\n120000 .*link/);
    await crew.mu("workspace free a");
    expect(crew.read(`${(await project.restoreAll())[0]}/lib/file`)).toBe("inside\n");
  });

  test("what jj leaves untracked does not land, and is not lost", async ({ start, bare: crew }) => {
    const project = await start(kind, "--setup", "echo made > setup.tmp");
    await crew.sh(`jj config set --repo snapshot.auto-track '"~glob:*.tmp"' &&
      jj config set --repo snapshot.max-new-file-size 100`);
    const { cwd, closing } = await work(
      project,
      "echo 1 > a.txt && echo mine > left.tmp && echo 2 > asked.tmp && jj file track asked.tmp && seq 100 > large",
    );
    expect(closing.stderr).toContain("jj does not track large, left.tmp,");
    expect((await project.land()).items).toMatchObject([{ files: ["a.txt", "asked.tmp"] }]);
    await project.commitToTarget({ theirs: "1" });

    await crew.mu("workspace refresh a");
    expect(crew.read(`${cwd}/left.tmp`)).toBe("mine\n");
    await crew.spawn("a");
    await crew.mu("task add next --title Next");
    await crew.mu("agent wait a");
    await crew.mu("dispatch next --to a");

    const [restored] = await project.restoreAll();
    const found = (folder) => ["left.tmp", "large", "setup.tmp"].filter((file) => existsSync(`${folder}/${file}`));
    expect([found(restored), found(cwd)]).toEqual([["left.tmp", "large"], ["setup.tmp"]]);
  });

  test("sparse patterns delete nothing, untrack does, and line endings are jj's", async ({ start, bare: crew }) => {
    const project = await start(kind);
    await project.commitToTarget({ "src/kept": "1\n", "src/dropped": "2\n", "docs/page": "3\n" });
    await crew.sh("jj config set --repo working-copy.eol-conversion input-output");

    await work(
      project,
      `jj sparse set --clear --add src && echo dropped > src/.gitignore && jj file untrack src/dropped &&
      printf 'new\\r\\n' > src/new && echo outside > README.md`,
    );

    expect((await project.land()).items).toMatchObject([{ files: ["src/.gitignore", "src/dropped", "src/new"] }]);
    expect(await project.git("cat-file", "-s", "main:src/new")).toBe("4");
    await crew.mu("workspace free a");
    const [restored] = await project.restoreAll();
    expect([crew.read(`${restored}/README.md`), crew.read(`${restored}/src/dropped`)]).toEqual(["outside\n", "2\r\n"]);
  });

  test("a conflict names its one file, and lands once a later commit resolves it", async ({ start, bare: crew }) => {
    const project = await start(kind);
    await project.workspace("a");
    await project.commitToTarget({ "README.md": "theirs\n", other: "1\n" });

    const { cwd, asAgent, closing } = await work(
      project,
      "echo mine > README.md && echo 2 > new && jj commit -m Mine && jj rebase -d main",
    );

    expect(closing).toMatchObject({ exitCode: 4, stderr: expect.stringContaining("conflicts in README.md\n") });
    expect((await project.land("a")).items).toMatchObject([{ outcome: "conflict", files: ["README.md"] }]);
    expect((await crew.mu("diff a")).files).toEqual(["README.md", "new"]);
    crew.write(`${cwd}/README.md`, "both\n");
    await crew.mu("task close t", asAgent);
    expect((await project.land()).items).toMatchObject([{ outcome: "landed", files: ["README.md", "new"] }]);
    expect(await project.git("log", "--format=", "--name-only", "main")).not.toContain("jjconflict");
  });

  test("looking at a workspace tracks nothing there, and adds no operation", async ({ start, bare: crew }) => {
    const project = await start(kind);
    const cwd = await project.workspace("a");
    crew.write(`${cwd}/soon-ignored`, "1");
    const operations = () => crew.sh("jj op log --ignore-working-copy --no-graph -T id");
    const before = await operations();

    expect((await crew.mu("diff a")).files).toEqual(["soon-ignored"]);

    expect(await operations()).toBe(before);
    expect(await crew.sh("echo soon-ignored >> .gitignore && jj diff --name-only", { cwd })).toBe(".gitignore");
  });
});
