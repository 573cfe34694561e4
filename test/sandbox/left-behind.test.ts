import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { test } from "../support/projects";
import { asAgent, LACKS_SANDBOX, ON } from "./support";

/** Has git run `~/trap` in each way that a repository's own files can. The trap can write only when it is not confined. */
const SET_TRAPS = `
  echo '* filter=trap diff=trap' > .git/info/attributes
  for key in core.fsmonitor filter.trap.clean filter.trap.smudge diff.trap.textconv diff.external core.sshCommand \\
    core.alternateRefsCommand uploadpack.packObjectsHook; do git config $key "$HOME/trap"; done
  mkdir -p .git/hooks
  for hook in post-checkout post-index-change reference-transaction; do cp ~/trap .git/hooks/$hook; done`;

function layTrap(crew) {
  crew.write("../home/trap", '#!/bin/sh\ntouch "$HOME/sprung" 2>/dev/null\nexit 1\n', 0o755);
  return () => crew.read("../home/sprung") !== undefined;
}

/** The files under the rescues that hold a text. */
const rescuedWith = async (crew, text) => (await crew.exec("grep", ["-rl", text, join(crew.state, "rescued")])).stdout;

describe.skipIf(LACKS_SANDBOX)("of what an agent leaves in a sandboxed workspace", () => {
  test("no config, hook or filter runs outside, in it or in a repository inside it", async ({ start, bare: crew }) => {
    const project = await start("git", ...ON, "--gate", "true");
    const isSprung = layTrap(crew);
    const cwd = await project.workspace("a");
    await crew.mu("task add job --title Job");
    await crew.mu("task claim job", asAgent("a", cwd));
    await project.commit(cwd, { committed: "1" });
    await crew.sh(`git init -q inner && cd inner && touch file && git add . && git commit -qm In ${SET_TRAPS}`, {
      cwd,
    });
    await crew.sh(`echo edited > README.md && echo note > .env ${SET_TRAPS}`, { cwd });
    await project.commitToTarget({ theirs: "1" });

    for (const verb of ["workspace list", "workspace commits a", "diff a", "conflicts"]) await crew.mu(verb);
    await crew.mu("task close job --force", asAgent("a", cwd));
    expect((await project.land("a")).outcomes).toEqual(["job landed"]);
    await crew.mu("workspace recreate a --force");
    const [restored] = await project.restoreAll();
    await crew.sh("git -C inner status", { cwd: restored });

    expect([crew.read("README.md"), isSprung()]).toEqual(["edited\n", false]);
    await crew.sh("git status", { cwd });
    expect(isSprung(), "an unconfined git there runs the trap").toBe(true);

    rmSync(join(crew.home, "sprung"));
    crew.write(`${cwd}/.git/index`, "broken");
    const { rescue } = await crew.mu("workspace free a");
    const { path } = await crew.mu(`workspace restore ${rescue.id}`);
    await crew.sh("rm .git/index && git reset -q && git status", { cwd: path });
    expect(isSprung()).toBe(false);
  });

  test("no hook among the project's files runs when the work lands or is restored", async ({ start, bare: crew }) => {
    const project = await start("git", ...ON);
    const isSprung = layTrap(crew);
    await crew.git("config", "core.hooksPath", "hooks");
    const cwd = await project.workspace("a");
    await crew.sh("mkdir hooks && cp ~/trap hooks/post-merge && cp ~/trap hooks/post-checkout", { cwd });
    await project.finish("job", "a", {});

    expect((await project.land()).outcomes).toEqual(["job landed"]);
    crew.write(`${cwd}/late`, "1");
    await crew.mu("workspace free a");
    expect(await project.restoreAll()).toHaveLength(1);

    expect(isSprung()).toBe(false);
    await crew.exec("git", ["checkout", "-qb", "other"]);
    expect(isSprung(), "a person's own git runs the hook").toBe(true);
  });

  test("no link is written through, by a copy or a new folder", async ({ start, bare: crew }) => {
    const project = await start("git", ...ON, "--copy", ".env");
    await project.commitToTarget({ "app/src/code": "1", "config/kept": "1" });
    await crew.mu("workstream set --dir app/src --gate true");
    for (const path of ["config/.env", ".env"]) crew.write(path, "copied");
    const outside = join(crew.write("../home/outside/file", "mine"), "..");
    const cwd = await project.workspace("a");
    await crew.sh(`rm -r app config && ln -s ${outside} app && ln -s ${outside} config`, { cwd });
    await crew.sh(`ln -sf ${outside}/file .env`, { cwd });
    await project.finish("job", "a", {});

    await project.land("job");

    expect([readdirSync(outside), crew.read(`${outside}/file`)]).toEqual([["file"], "mine"]);
  });

  test("no link is read through, by a rescue", async ({ start, bare: crew }) => {
    const project = await start("git", ...ON, "--copy", ".env");
    await project.commitToTarget({ "config/kept": "1", "hidden/file": "1" });
    crew.write("config/.env", "copied");
    for (const name of [".env", "file"]) crew.write(`../home/outside/${name}`, "private words");
    await crew.sh("git init -q ~/other && echo 'private words' > ~/other/.git/description");
    await crew.sh("git -C ~/other commit -q --allow-empty -m Other");
    const cwd = await project.workspace("a");
    await crew.sh("git update-index --assume-unchanged hidden/file && rm -r config hidden", { cwd });
    await crew.sh("ln -s ~/outside config && ln -s ~/outside hidden && echo work > work", { cwd });
    await crew.sh('mkdir inner && touch inner/file && echo "gitdir: $HOME/other/.git" > inner/.git', { cwd });

    expect(await crew.run("workspace free a")).toMatchObject({ exitCode: 0, stderr: "" });

    const [restored] = await project.restoreAll();
    expect([crew.read(`${restored}/work`), crew.read(`${restored}/inner/file`)]).toEqual(["work\n", ""]);
    expect(await rescuedWith(crew, "private words")).toBe("");
  });

  test.for([
    ["a link to the project's", 'ln -s "$PROJECT/.git" .git'],
    ["a file that names the project's", 'echo "gitdir: $PROJECT/.git" > .git'],
    ["a pipe", "mkfifo .git"],
  ])("a .git that is %s is not used", async ([, line], { start, bare: crew }) => {
    const project = await start("git", ...ON);
    const cwd = await project.workspace("a");
    await crew.sh(`rm -rf .git && ${line} && echo work > work`, { cwd, env: { PROJECT: crew.repo } });
    crew.write(".git/MERGE_HEAD", `${await crew.git("rev-parse", "HEAD")}\n`);

    const { rescue } = await crew.mu("workspace recreate a --force");

    expect(await rescuedWith(crew, "^work$")).toContain("/work");
    expect(rescue.commit).toBeNull();
    expect(await crew.sh("git branch --show-current && ls .git/MERGE_HEAD .git/config")).toMatch(/^main\n/);
    expect(await crew.sh("git status --short --branch", { cwd })).toBe("## mu/demo/a");
  });
});
