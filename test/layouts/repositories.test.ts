import { join } from "node:path";
import { expect } from "vitest";
import { shellLine } from "../../src/base/shell";
import { IS_FULL, MU, test } from "../support/crew";
import {
  BARE_WITH_WORKTREE,
  COMMIT,
  finish,
  lacks,
  land,
  makeProject,
  NEWEST_GIT,
  switchToNewestGit,
  WITH_CRYPT,
  WITH_SUBMODULE,
} from "./support";

test("edits outside a sparse checkout's cone outlast a refresh and a destroy", async ({ bare }) => {
  await makeProject(bare, `echo first > lib/gone.txt && ${COMMIT} More`, "git sparse-checkout set app");
  await bare.mu("workstream init demo");
  const cwd = (await bare.mu("workspace create ann")).workspace.path;
  const remove = "git update-index --no-skip-worktree lib/gone.txt";
  await bare.sh(`mkdir lib && echo new > lib/new.txt && echo second > lib/old.txt && ${remove}`, { cwd });
  await bare.sh(`echo second > README.md && ${COMMIT} Meanwhile`);

  await bare.mu("workspace refresh ann");

  expect((await bare.mu("diff ann")).files).toEqual(["lib/gone.txt", "lib/new.txt", "lib/old.txt"]);
  await bare.mu("workstream destroy demo --yes");
  const { path } = await bare.mu("workspace restore 1");
  expect(await bare.sh("cat lib/*", { cwd: path })).toBe("new\nsecond");
  expect(await bare.git("sparse-checkout", "list")).toBe("app");
});

test("a bare repository's files are carried from the target's worktree, whose edits are safe", async ({ bare }) => {
  await makeProject(bare, ...BARE_WITH_WORKTREE, "echo .env > .bare/info/exclude && echo key > main/.env");
  await bare.mu("workstream init demo --copy .env --dir app --gate 'test -f ../.env'");
  await finish(bare, "a", "test -f .env && echo second > README.md");
  bare.write("main/README.md", "mine\n");

  expect(await land(bare)).toMatchObject({ outcome: "blocked", files: ["README.md"] });

  await bare.sh("git -C main checkout -q . && git -C main switch -qc other");
  await bare.mu("workstream init demo --gate ''", { cwd: join(bare.repo, "main") });
  expect(await land(bare)).toMatchObject({ outcome: "landed" });
});

test("carried links lead to the user's files at each gate, and are never written through", async ({ bare }) => {
  bare.write("../keys", "key\n");
  bare.write(".gitignore", ".env*\ncache/\n");
  await makeProject(
    bare,
    'ln -s "$PWD/../keys" .env && ln -s ../keys .env.near && mkdir cache && ln -s "$PWD/../keys" cache/link',
  );
  await bare.mu("workstream init demo --copy '.env*' --copy cache --gate 'cat .env .env.near cache/link'");

  for (const task of ["a", "b", "c"]) {
    if (task === "c") await bare.sh("rm .env && echo other > .env");
    await finish(bare, task, `cp .env.near ${task}`);
    expect(await land(bare)).toMatchObject({ outcome: "landed" });
  }

  await bare.mu("workspace recreate ann");
  expect(bare.read("../keys")).toBe("key\n");
});

test.for(["alias", "hook"])(
  "an agent that is spawned from a git %s commits in its own workspace",
  async (kind, { bare }) => {
    // Only in a linked worktree does git set GIT_DIR for both.
    await makeProject(bare, "git worktree add -q ../linked");
    await bare.mu("workstream init demo");
    const command = `touch made && ${COMMIT} Mine --no-verify; touch ${bare.root}/done; exec sh`;
    const spawn = shellLine([process.execPath, MU, "agent", "spawn", "ann", "--workspace", "--command", command]);
    const cwd = join(bare.root, "linked");
    if (kind === "alias") await bare.succeed("git", ["-c", `alias.crew=!${spawn}`, "crew"], { cwd });
    else {
      bare.write(".git/hooks/pre-commit", `#!/bin/sh\n${spawn}\n`, 0o755);
      await bare.sh("git commit -q --allow-empty -m Theirs --date 2001-01-01T12:00", { cwd });
    }

    await expect.poll(() => bare.read("../done")).toBe("");

    expect(await bare.git("log", "-1", "--format=%s %as", "mu/demo/ann")).toMatch(/^Mine (?!2001)/);
    expect(await bare.git("log", "--format=%s", "main", "linked")).not.toContain("Mine");
  },
);

const AUTOSTASHES = [
  ["merge --autostash main", "agent close ann --discard-workspace"],
  ["merge --autostash main", "workspace recreate ann --force"],
  ["rebase --autostash main", "workspace free ann"],
];

test.skipIf(!NEWEST_GIT).for(IS_FULL ? AUTOSTASHES : AUTOSTASHES.slice(0, 1))(
  "with reftable, the edits that `git %s` has put aside are rescued by `%s`",
  async ([command, verb], { bare }) => {
    switchToNewestGit(bare);
    await makeProject(bare, "git refs migrate --ref-format=reftable");
    await bare.mu("workstream init demo");
    const cwd = (await bare.spawn("ann", "--workspace")).workspace.path;
    await bare.sh(`echo theirs > README.md && ${COMMIT} Theirs`);
    await bare.sh(`echo ours > README.md && ${COMMIT} Ours && echo precious > lib/old.txt && ! git ${command}`, {
      cwd,
    });
    if (!verb.startsWith("agent")) await bare.mu("agent close ann");

    await bare.mu(verb);

    const [{ commit }] = (await bare.mu("workspace rescued")).items;
    expect(await bare.git("log", "-p", "-m", commit)).toContain("+precious");
    expect(await bare.git("stash", "list")).toBe("");
  },
);

test("messages and names land as written, whatever the project's encoding", async ({ bare }) => {
  await makeProject(bare, "git config i18n.commitEncoding ISO-8859-1 && git config i18n.logOutputEncoding ISO-8859-1");
  await bare.mu("workstream init demo");
  const commit = `git commit -qm "$(printf 'Caf\\351')" --author "$(printf 'Ren\\351 <r@example.com>')"`;
  await finish(bare, "a", `touch a && git add a && ${commit} && touch b`, "日本語");
  await bare.sh(`touch c && ${COMMIT} Meanwhile`);

  await land(bare);

  expect(await bare.git("log", "-2", "--encoding=UTF-8", "--format=%s by %an")).toMatch(/^日本語.*\nCafé by René$/);
});

test("work waits while the set-up fails on the target too, and is blamed only for its own fault", async ({ bare }) => {
  await makeProject(bare);
  const [down, blip] = [join(bare.root, "down"), join(bare.root, "blip")];
  const setup = `test ! -e ${down} && test ! -e broken && ! rm ${blip}`;
  await bare.mu(["workstream", "init", "demo", "--gate", "true", "--setup", setup]);
  await finish(bare, "b", "touch broken");
  expect(await land(bare)).toMatchObject({ outcome: "gate_failed" });

  await bare.mu("workspace free ann");
  await finish(bare, "a", "touch a");
  bare.write(down, "");

  expect(await land(bare)).toMatchObject({ outcome: "blocked", output: expect.stringContaining("set-up failed") });
  expect(await bare.task("a")).toMatchObject({ status: "CLOSED", landing: "pending" });

  await bare.sh(`mv ${down} ${blip}`);
  expect(await land(bare)).toMatchObject({ outcome: "landed" });
});

test("work waits while a submodule's remote is down, also if only the work needs a fetch", async ({ bare }) => {
  await makeProject(bare, ...WITH_SUBMODULE);
  await bare.mu("workstream init demo --gate true");
  const landWhileDown = async () => {
    await bare.sh("mv ../library ../away");
    expect(await land(bare)).toMatchObject({ outcome: "blocked" });
    await bare.sh("mv ../away ../library");
    expect(await land(bare)).toMatchObject({ outcome: "landed" });
  };

  await finish(bare, "a", "touch a");
  await landWhileDown();

  await bare.git("-C", "../library", "commit", "-qm", "Newer", "--allow-empty");
  await finish(bare, "b", `git submodule -q update --remote && ${COMMIT} Update`);
  await landWhileDown();
});

test.skipIf(lacks("git-crypt"))(
  "a secret does not land in the clear when git-crypt is locked meanwhile",
  async ({ bare }) => {
    await makeProject(bare, ...WITH_CRYPT);
    await bare.mu("workstream init demo");
    await bare.sh("git-crypt export-key ../key");
    const cwd = await finish(
      bare,
      "a",
      `(cd ${bare.repo} && git-crypt lock) && echo second > app/new.secret && ${COMMIT} Clear`,
    );

    expect(await land(bare)).toMatchObject({ outcome: "blocked", output: expect.stringContaining("app/new.secret") });

    await bare.sh("git-crypt unlock ../key");
    await bare.mu("task open a");
    await bare.mu("task claim a", { env: { MU_AGENT_NAME: "ann" } });
    await bare.sh("git add --renormalize . && git commit -qm Encrypted", { cwd });
    await bare.mu("task close a");
    expect(await land(bare)).toMatchObject({ outcome: "blocked" });
    await bare.mu("land --squash");
    expect(await bare.git("cat-file", "blob", "main:app/new.secret")).toContain("GITCRYPT");
  },
);
