import { join } from "node:path";
import { expect } from "vitest";
import { LACKS_SANDBOX, ON } from "../sandbox/support";
import { IS_FULL, test } from "../support/crew";
import {
  BARE_WITH_WORKTREE,
  BECOME_ORIGIN,
  COMMIT,
  lacks,
  makeProject,
  NEWEST_GIT,
  switchToNewestGit,
  WITH_CRYPT,
  WITH_SUBMODULE,
} from "./support";

/**
 * `make` turns a plain project into the layout, and `checkout` is then where the user's files are. `edit` is what the
 * agent does besides the usual, and `changes` is what that must land. `gate` and `after` are shell lines that must pass,
 * in the gate and in the user's checkout after the landing.
 */
const LAYOUTS = [
  {
    name: "a sparse checkout",
    make: ["git sparse-checkout set app"],
    gate: "test -f lib/old.txt",
    after: "test ! -e lib",
  },
  {
    name: "a partial clone with a sparse index",
    prefersNewest: true,
    make: [
      BECOME_ORIGIN,
      'git clone -q --filter=blob:none --sparse "file://$PWD/../origin" .',
      "git sparse-checkout set --sparse-index app",
    ],
    edit: "echo second > lib/old.txt",
    changes: ["M lib/old.txt"],
    gate: "grep -q second lib/old.txt",
  },
  {
    name: "a shallow clone",
    isOnlyInFull: true,
    make: ["git commit -qm Second --allow-empty", BECOME_ORIGIN, 'git clone -q --depth 1 "file://$PWD/../origin" .'],
  },
  { name: "the folder that holds a bare repository's worktrees", make: BARE_WITH_WORKTREE, checkout: "main" },
  {
    name: "a bare repository itself",
    isOnlyInFull: true,
    make: [BECOME_ORIGIN, "git clone -q --bare ../origin . && git worktree add -q ../main main"],
    checkout: "../main",
  },
  { name: "a monorepo's subfolder", settings: ["--dir", "app"], gate: "test -f kept.txt" },
  {
    name: "LFS",
    needs: "git-lfs",
    make: [`git lfs install && git lfs track '*.bin' && echo first > app/old.bin && ${COMMIT} Large`],
    edit: "grep -q first app/old.bin && echo second > app/new.bin",
    changes: ["A app/new.bin"],
    gate: "grep -q second app/new.bin",
    after: "grep -q second app/new.bin && git cat-file blob main:app/new.bin | grep -q '^oid sha256'",
  },
  {
    name: "git-crypt",
    needs: "git-crypt",
    make: WITH_CRYPT,
    edit: "grep -q first app/old.secret && echo second > app/new.secret",
    changes: ["A app/new.secret"],
    gate: "grep -q second app/new.secret",
    after: "grep -q second app/new.secret && git cat-file blob main:app/new.secret | grep -qa GITCRYPT",
  },
  { name: "a submodule", make: WITH_SUBMODULE, edit: "test -f vendor/code.txt", gate: "test -f vendor/code.txt" },
  {
    name: "a repository inside the project, and one that the set-up clones",
    make: [`(git init -q tools && cd tools && echo first > tool.txt && ${COMMIT} Tool)`],
    settings: ["--setup", 'test -d cloned || git clone -q "$MU_PROJECT/tools" cloned'],
    gate: "test -f cloned/tool.txt",
  },
  { name: "reftable", needsNewest: true, make: ["git refs migrate --ref-format=reftable"] },
  {
    name: "relative worktrees, with the state behind a link",
    needsNewest: true,
    make: ["git config worktree.useRelativePaths true", "mkdir -p ../far/away && ln -s far/away ../state"],
  },
  {
    name: "line-ending rules",
    make: [
      `echo '*.bat text eol=crlf' > .gitattributes && printf 'first\\r\\n' | tee app/a.bat > app/b.bat && ${COMMIT} Rules`,
      "git config core.autocrlf input",
    ],
    edit: "printf 'second\\r\\n' > app/a.bat",
    changes: ["M app/a.bat"],
    after: 'test "$(git cat-file -s main:app/a.bat) $(($(wc -c < app/a.bat)))" = "7 8"',
  },
];

function gitsFor({ needsNewest, prefersNewest, isOnlyInFull }) {
  if (isOnlyInFull && !IS_FULL) return [];
  if (needsNewest) return ["newest"];
  if (IS_FULL) return ["installed", "newest"];
  return [prefersNewest && NEWEST_GIT ? "newest" : "installed"];
}

/** A sandboxed workspace is a clone, to which mu must itself bring what these layouts keep in the project's `.git`. */
const SANDBOXED = LAYOUTS.filter(
  ({ name }) => !LACKS_SANDBOX && (IS_FULL || /partial|LFS|crypt|submodule/.test(name)),
).map((layout) => ({ ...layout, name: `${layout.name}, sandboxed`, settings: [...(layout.settings ?? []), ...ON] }));

const CASES = [...LAYOUTS, ...SANDBOXED].flatMap((layout) => gitsFor(layout).map((git) => ({ ...layout, git })));

test.for(CASES)(
  "on the $git git, exactly the agent's work lands and the rest is rescued: $name",
  async (layout, { bare: crew, skip }) => {
    const { make = [], settings = [], edit = "true", changes = [], gate = "true", after = "true" } = layout;
    skip((layout.git === "newest" && !NEWEST_GIT) || (layout.needs !== undefined && lacks(layout.needs)));
    if (layout.git === "newest") switchToNewestGit(crew);
    await makeProject(crew, ...make);
    const inCheckout = { cwd: join(crew.repo, layout.checkout ?? ".") };
    await crew.mu(["workstream", "init", "demo", "--gate", gate, ...settings]);
    const cwd = (await crew.spawn("ann", "--workspace")).workspace.path;
    const asAgent = { cwd, env: { MU_AGENT_NAME: "ann" } };
    await crew.mu("task add job --title Job");
    await crew.mu("task claim job", asAgent);

    await crew.sh("echo second > app/edited.txt && git commit -qam Edit", { cwd });
    await crew.sh(`rm app/gone.txt && mkdir -p lib && echo new > lib/new.txt && ${edit}`, { cwd });
    await crew.sh("echo theirs > README.md && git commit -qam Meanwhile && echo unsaved > app/kept.txt", inCheckout);
    const [tip, status] = [await crew.git("rev-parse", "main"), await crew.sh("git status --short", inCheckout)];
    await crew.mu("task close job", asAgent);

    const expected = ["M app/edited.txt", "D app/gone.txt", "A lib/new.txt", ...changes].sort();
    expect((await crew.mu("diff job")).files.sort()).toEqual(expected.map((each) => each.slice(2)).sort());
    expect((await crew.mu("land")).items).toMatchObject([{ outcome: "landed" }]);
    const landed = await crew.git("diff", "--name-status", "--no-renames", tip, "main");
    expect(landed.replaceAll("\t", " ").split("\n").sort()).toEqual(expected);
    expect(await crew.sh("git status --short", inCheckout)).toBe(status);
    await crew.sh(`grep -q second app/edited.txt && ${after}`, inCheckout);

    await crew.sh("echo third > app/edited.txt && mkdir docs && echo late > docs/late.txt", { cwd });
    await crew.mu("agent close ann --discard-workspace");
    const [rescue] = (await crew.mu("workspace rescued")).items;
    const { path } = await crew.mu(`workspace restore ${rescue.id}`);

    expect(rescue.commit).not.toBeNull();
    expect(crew.read(`${cwd}/README.md`)).toBeUndefined();
    expect(await crew.sh("cat app/edited.txt docs/late.txt", { cwd: path })).toBe("third\nlate");
  },
);
