import { existsSync, mkdirSync } from "node:fs";
import { describe, expect } from "vitest";
import { test, withHistory } from "../support/projects";

describe.for([...withHistory("jj"), "none"])("a workspace in a %s project", (kind) => {
  test("is a folder of its own, ready to work in before its agent starts", async ({ start, bare: crew }) => {
    await start(kind, "--setup", 'echo "$MU_PORT" > made-by-setup');
    crew.write(".env", "SECRET=1");
    crew.write(".worktreeinclude", "\uFEFF# carried\r\n.env\r\n");

    const [a, b] = await Promise.all(["a", "b"].map((name) => crew.spawn(name, "--workspace")));

    expect(a.workspace).toMatchObject({ backend: kind.replace("colocated ", ""), behind: 0, ahead: 0, dirty: false });
    expect(a.workspace.port).not.toBe(b.workspace.port);
    const { answer } = await crew.mu(["agent", "ask", "a", 'echo "$PWD $MU_PORT $(cat made-by-setup .env | xargs)"']);
    expect(answer).toBe(`${a.workspace.path} ${a.workspace.port} ${a.workspace.port} SECRET=1`);
    expect((await crew.mu("diff a")).files).toEqual([]);
  });

  test("is not left behind by a set-up that fails", async ({ start, bare: crew }) => {
    await start(kind, "--setup", "echo no network; exit 9");

    expect((await crew.error("agent spawn a --workspace --command sh")).message).toMatch(
      /no network\nIt exited with status 9/,
    );

    expect(await crew.mu("state")).toMatchObject({ agents: [], workspaces: [] });
    expect((await crew.mu("workspace orphans")).items).toEqual([]);
  });

  test("shows its diff, follows the target, and gives back what recreate and free took", async ({
    start,
    bare: crew,
  }) => {
    const project = await start(kind);
    const path = await project.workspace("a");
    crew.write(`${path}/mine.txt`, "mine\n");
    await project.commitToTarget({ "theirs.txt": "theirs\n" });
    expect(await crew.mu("diff a")).toMatchObject({ files: ["mine.txt"], diff: expect.stringContaining("+mine") });

    expect(await crew.mu("workspace refresh a")).toMatchObject({
      changed: true,
      workspace: { behind: 0, ahead: 0, dirty: true },
    });
    expect([crew.read(`${path}/mine.txt`), crew.read(`${path}/theirs.txt`)]).toEqual(["mine\n", "theirs\n"]);

    expect((await crew.error("workspace recreate a")).exitCode).toBe(4);
    await crew.mu("workspace recreate a --force");
    expect([crew.read(`${path}/mine.txt`), crew.read(`${path}/theirs.txt`)]).toEqual([undefined, "theirs\n"]);

    crew.write(`${path}/README.md`, "edited");
    await crew.sh("mkdir inner && cd inner && git init -q && echo deep > file", { cwd: path });
    await crew.mu("workspace free a");
    expect(existsSync(path)).toBe(false);
    expect(await crew.mu("workspace free a")).toMatchObject({ changed: false });

    await crew.mu("workstream destroy --yes");
    const [freed, recreated] = await project.restoreAll();
    expect(
      [`${freed}/README.md`, `${freed}/inner/file`, `${recreated}/mine.txt`].map((file) => crew.read(file)),
    ).toEqual(["edited", "deep\n", "mine\n"]);
  });

  test("is named by conflicts when it collides with another, and is not touched", async ({ start, bare: crew }) => {
    const project = await start(kind);
    const [a, b, c] = await Promise.all(["a", "b", "c"].map((name) => project.workspace(name)));
    crew.write(`${a}/README.md`, "from a\n");
    crew.write(`${b}/README.md`, "from b\n");
    crew.write(`${c}/other.txt`, "from c\n");

    expect((await crew.mu("conflicts")).items).toEqual([{ a: "a", b: "b", files: ["README.md"] }]);

    expect(crew.read(`${a}/README.md`)).toBe("from a\n");
  });
});

describe.for(withHistory("jj"))("a workspace in a %s project", (kind) => {
  test("counts its commits, warns when it is stale, and is left alone by a refresh that conflicts", async ({
    start,
    bare: crew,
  }) => {
    const project = await start(kind);
    const { workspace } = await crew.spawn("a", "--workspace");
    await project.commit(workspace.path, { "README.md": "mine\n" }, "Mine");
    await project.commitToTarget({ "README.md": "theirs\n" });
    await crew.mu("task add --title Build");

    expect((await crew.mu("workspace list")).items).toMatchObject([{ behind: 1, ahead: 1, dirty: false }]);
    expect((await crew.mu("workspace commits a")).items).toMatchObject([{ subject: "Mine" }]);
    expect((await crew.run("task claim build --for a")).stderr).toContain("1 commit behind main");
    expect((await crew.mu("conflicts")).items).toEqual([{ a: "a", b: "main", files: ["README.md"] }]);
    expect(await crew.error("workspace refresh a")).toMatchObject({
      exitCode: 4,
      message: expect.stringContaining("README.md"),
    });
    expect(crew.read(`${workspace.path}/README.md`)).toBe("mine\n");
  });
});

test("with no version control, a private repository that is only half made is finished first", async ({
  start,
  bare: crew,
}) => {
  const project = await start("none");
  mkdirSync(`${crew.state}/copies.git/refs`, { recursive: true });

  expect(crew.read(`${await project.workspace("a")}/README.md`)).toBe("# Project\n");
});

test("with no version control, land says why it cannot", async ({ start, bare: crew }) => {
  await (await start("none")).workspace("a");

  expect((await crew.error("land a")).message).toContain("no version control");
});
