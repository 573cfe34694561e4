import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Backend, Checkout, Inspection, Project } from "./backend";
import { changesBetween, isPointer } from "./changes";
import { resolveCommit, setRef, treeOf } from "./git";
import { uncommit } from "./git-sparse";
import { readStatus } from "./git-status";
import { gitTarget } from "./git-target";
import { gitFoldersOf } from "./project";
import { askGit, git, type Place } from "./run";
import { withIndexCopy, writeWorkTree } from "./scratch-index";
import { updateSubmodules } from "./submodules";
import { addWorktree, cleanWorktree, oneAtATime, removeWorktree } from "./worktree";

const store = ({ repo, env }: Project): Place => ({ cwd: repo, env });

/** Never a repository above it, which git would find if the worktree's `.git` were gone. */
const placeOf = ({ env }: Project, { path }: Checkout): Place => ({
  cwd: path,
  env,
  overrides: { GIT_CEILING_DIRECTORIES: join(path, "..") },
});

const UNFINISHED = [
  "rebase-merge",
  "rebase-apply",
  "sequencer",
  "MERGE_HEAD",
  "CHERRY_PICK_HEAD",
  "REVERT_HEAD",
  "MERGE_AUTOSTASH",
];

/** The commits that git has put aside in these files of a worktree's own folder. */
const commitsIn = (folder: string, files: string[]): string[] =>
  files.flatMap((file) =>
    existsSync(join(folder, file)) ? readFileSync(join(folder, file), "utf8").split("\n").filter(Boolean) : [],
  );

/** With reftable, these are refs of the worktree and not files. */
const UNFINISHED_REFS = ["CHERRY_PICK_HEAD", "REVERT_HEAD", "MERGE_AUTOSTASH"];

const usesReftable = (ownFolder: string): boolean => existsSync(join(ownFolder, "reftable"));

/** The commit of a submodule, or of a repository that was committed as if it were one, may exist only in this worktree. */
async function movedSubmodules(place: Place, base: string, head: string): Promise<string[]> {
  // A rewrite of the whole history may have deleted the base.
  const from =
    base === head ? head : ((await resolveCommit(place, base)) ?? (await git(place, ["mktree"], { input: "" })));
  return (await changesBetween(place, from, head)).filter(isPointer).map(({ path }) => path);
}

async function inspect(project: Project, checkout: Checkout, leftOut: string[]): Promise<Inspection> {
  const branchTip = async (): Promise<string> =>
    (await resolveCommit(store(project), `refs/heads/${checkout.branch}`)) ?? checkout.base;
  if (!existsSync(checkout.path)) {
    const head = await branchTip();
    return { head, changed: [], nested: [], otherTips: [], tree: () => treeOf(store(project), head) };
  }
  const place = placeOf(project, checkout);
  const own = gitFoldersOf(checkout.path)?.own ?? checkout.path;
  const status = await readStatus(place, leftOut);
  const head = status.head === "(initial)" ? await branchTip() : status.head;
  const [beforeRebase] = commitsIn(own, ["rebase-merge/orig-head", "rebase-apply/orig-head"]);
  const putAside = commitsIn(own, [
    "MERGE_HEAD",
    "MERGE_AUTOSTASH",
    "rebase-merge/autostash",
    "rebase-apply/autostash",
  ]);
  const autostash = usesReftable(own) ? await resolveCommit(place, "MERGE_AUTOSTASH") : undefined;
  const tips = [
    ...putAside,
    ...(autostash ? [autostash] : []),
    ...(beforeRebase ? [beforeRebase] : []),
    ...(status.branch === checkout.branch ? [] : [await branchTip()]),
  ];
  const isMidway =
    status.hasConflicts || ["rebase-merge", "rebase-apply", "MERGE_HEAD"].some((name) => existsSync(join(own, name)));
  return {
    head,
    changed: status.changed,
    nested: [...new Set([...status.nested, ...(await movedSubmodules(place, checkout.base, head))])],
    midwayFrom: isMidway ? (beforeRebase ?? head) : undefined,
    otherTips: [...new Set(tips)].filter((tip) => tip !== head),
    tree: () =>
      withIndexCopy(place, join(own, "index"), (scratch) =>
        writeWorkTree(scratch, head, [...leftOut, ...status.nested]),
      ),
  };
}

export const gitBackend: Backend = {
  key: "git",
  store,
  resolve: (project, revision = "HEAD") => resolveCommit(store(project), revision),
  async create(project, checkout) {
    await addWorktree(project, store(project), checkout.path, checkout.base, checkout.branch);
    await updateSubmodules(project, placeOf(project, checkout));
  },
  inspect,
  async reset(project, checkout, { head, files }, leftOut) {
    const place = placeOf(project, checkout);
    const own = gitFoldersOf(checkout.path)?.own;
    if (own) for (const name of UNFINISHED) rmSync(join(own, name), { recursive: true, force: true });
    if (own && usesReftable(own))
      await git(place, ["update-ref", "--stdin"], {
        input: UNFINISHED_REFS.map((name) => `delete ${name}\n`).join(""),
      });
    await git(place, ["checkout", "--quiet", "--force", "--no-recurse-submodules", "-B", checkout.branch, files]);
    await cleanWorktree(place, leftOut);
    if (files !== head) await uncommit(place, files, head);
    await updateSubmodules(project, place);
  },
  async remove(project, { path, branch }, keepAt) {
    await removeWorktree(project, store(project), path);
    if (keepAt) await setRef(store(project), `refs/heads/${branch}`, keepAt);
    else await oneAtATime(project, () => askGit(store(project), ["branch", "--delete", "--force", branch]));
  },
  target: gitTarget,
};
