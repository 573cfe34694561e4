import { existsSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { test, WITH_JJ } from "../support/projects";
import { asAgent, LACKS_SANDBOX, ON } from "./support";

describe.skipIf(LACKS_SANDBOX)("a sandboxed workspace", () => {
  test("has its work compared, reviewed, landed and tried again", async ({ start, bare: crew }) => {
    const project = await start("git", ...ON, "--protect", "README.md");
    await project.finish("first", "a", { "README.md": "first\n" });
    const cwd = await project.workspace("b");
    await crew.mu("task add second --title Second");
    await crew.mu("task claim second", asAgent("b", cwd));
    await project.commit(cwd, { committed: "1" });
    crew.write(`${cwd}/README.md`, "second\n");

    expect((await crew.mu("diff b")).files).toEqual(["README.md", "committed"]);
    expect((await crew.mu("conflicts")).items).toMatchObject([{ files: ["README.md"] }]);
    await crew.mu("task close second", asAgent("b", cwd));
    expect(await crew.sh("git status --short", { cwd })).toBe(" M README.md");
    for (const task of ["first", "second"]) await crew.mu(["task", "approve", task]);
    expect((await project.land()).outcomes).toEqual(["first landed", "second conflict"]);
    expect(await crew.sh("git rev-parse main", { cwd })).toBe(await crew.git("rev-parse", "main"));

    await crew.mu("workspace free b");
    await crew.git("gc", "--quiet", "--prune=now");
    const next = await project.workspace("c");
    await crew.mu("task claim second", asAgent("c", next));
    await crew.sh("git rebase -q -X theirs main", { cwd: next });
    await crew.mu("task close second", asAgent("c", next));
    await crew.mu("task approve second");

    expect((await project.land()).outcomes).toEqual(["second landed"]);
    expect([crew.read("README.md"), crew.read("committed")]).toEqual(["second\n", "1"]);
  });

  test("outlives a rewrite, a gc and a move of the project, and is rescued whole", async ({ start, bare: crew }) => {
    const project = await start("git", ...ON);
    await project.commitToTarget({ dropped: "1" });
    const cwd = await project.workspace("a");
    await crew.sh("git checkout -qb side && echo side > side && git add side && git commit -qm Side", { cwd });
    await crew.sh("git checkout -q - && echo stashed > README.md && git stash -q", { cwd });
    await project.commit(cwd, { committed: "1" });
    await crew.sh("echo loose > loose && echo note > .env", { cwd });
    await crew.sh("git reset -q --hard HEAD~ && git reflog expire --expire=now --all && git gc -q --prune=now");
    renameSync(crew.repo, `${crew.repo}-moved`);
    crew.repo += "-moved";
    await crew.mu("workstream set -w demo --repo .");
    await crew.sh("git fsck --no-dangling", { cwd });

    await crew.mu("workspace free a");

    const [restored] = await project.restoreAll();
    expect(await crew.sh("cat committed loose .env", { cwd: restored })).toBe("1loose\nnote");
    expect(await crew.sh("git log --format=%s", { cwd: restored })).toMatch(/(?=.*^Side$)(?=.*^WIP on )/ms);
    expect(await crew.git("show", "mu/demo/a:committed")).toBe("1");
  });

  test("has the project's settings, but not its log-ins", async ({ start, bare: crew }) => {
    const project = await start("git", ...ON, "--copy", ".env,cache/", "--hide", "cache/private");
    await crew.sh("git remote add origin https://me:made-up@localhost/a.git && git config http.extraHeader made-up");
    await crew.git("config", "user.name", 'The "Project\'s" \\ name');
    for (const path of [".env", "cache/private", "cache/public"]) crew.write(path, "1");

    const cwd = await project.workspace("a");

    expect(crew.read(`${cwd}/.git/config`)).not.toContain("made-up");
    expect(await crew.sh("git config user.name && git remote get-url origin && ls .env cache", { cwd })).toBe(
      'The "Project\'s" \\ name\nhttps://localhost/a.git\n.env\n\ncache:\npublic',
    );
  });

  test("takes a worktree's place once that holds nothing unsaved, and then stays", async ({ start, bare: crew }) => {
    const project = await start("git");
    const cwd = await project.workspace("a");
    const isClone = () => existsSync(join(cwd, ".git", "objects"));
    crew.write(`${cwd}/unsaved`, "1");

    expect((await crew.run("workstream set --sandbox on")).stderr).toContain("a stay outside the sandbox");
    expect((await crew.error("workspace create a")).error).toBe("WorkspaceInUseError");
    await crew.sh("rm unsaved", { cwd });
    expect(await crew.mu("workspace create a")).toMatchObject({ changed: true, workspace: { backend: "git" } });
    expect(isClone()).toBe(true);

    await crew.mu(["workstream", "set", "--sandbox", "off", "--gate", 'touch "$HOME/gated"']);
    await project.finish("job", "a", { file: "1" });
    expect(isClone()).toBe(true);
    expect((await project.land()).items).toMatchObject([{ output: expect.stringContaining("The sandbox refused") }]);
  });

  test("is left as it is when no sandbox can start, and its work is not blamed", async ({ start, bare: crew }) => {
    const project = await start("git", ...ON, "--gate", "true");
    const cwd = await project.finish("job", "a", { file: "1" });
    mkdirSync(join(crew.root, "bin"));
    crew.write("../bin/bwrap", "#!/bin/sh\necho 'bwrap: No permissions to create new namespace' >&2; exit 1\n", 0o755);
    const env = { PATH: `${crew.root}/bin:${crew.env.PATH}` };

    for (const verb of ["land", "workspace create b", "workspace recreate a --force", "diff a"])
      expect(await crew.error(verb, { env }), verb).toMatchObject({ error: "SandboxError", exitCode: 5 });

    expect(crew.read(`${cwd}/file`)).toBe("1");
    expect((await crew.mu("workspace list")).items).toMatchObject([{ agentName: "a" }]);
    expect((await project.land()).outcomes).toEqual(["job landed"]);
  });

  test.for(WITH_JJ)("is a git clone in a colocated %s project", async (kind, { start, bare: crew }) => {
    const project = await start(`colocated ${kind}`, ...ON, "--gate", "git log -1");
    project.commitLine = (message) => `git add -A && git commit -qm ${message}`;

    await project.finish("job", "a", { file: "1" });

    expect((await project.land()).outcomes).toEqual(["job landed"]);
    expect(crew.read("file")).toBe("1");
  });

  test.for(["none", ...WITH_JJ])("is refused in a project of the kind %s", async (kind, { start, bare: crew }) => {
    await start(kind, ...ON);

    expect((await crew.error("workspace create a")).message).toContain("cannot have a sandboxed workspace, because");
  });
});
