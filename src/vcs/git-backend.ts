import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { readInside } from "../base/inside";
import { splitLines } from "../base/text";
import type { Backend, Checkout, Inspection, Project } from "./backend";
import { changesBetween, isPointer } from "./changes";
import { disownWorktree } from "./disown";
import { emptyTree, GIT_ADVICE, resolveCommit, setRef, treeOf } from "./git";
import { uncommit } from "./git-sparse";
import { hiddenEdits, readStatus } from "./git-status";
import { gitTarget } from "./git-target";
import { placeOf } from "./place";
import { gitFoldersOf } from "./project";
import { askGit, git, type RepoLocation } from "./run";
import { withIndexCopy, writeWorkTree } from "./scratch-index";
import { updateSubmodules } from "./submodules";
import { addWorktree, cleanWorktree, removeWorktree, withVcsLock } from "./worktree";

const gitStoreOf = ({ repo, env }: Project): RepoLocation => ({ cwd: repo, env });

/** With reftable, these are refs of the worktree and not files. */
const UNFINISHED_REFS = ["CHERRY_PICK_HEAD", "REVERT_HEAD", "MERGE_AUTOSTASH"];
const MIDWAY = ["rebase-merge", "rebase-apply", "MERGE_HEAD"];
const UNFINISHED = [...MIDWAY, "sequencer", ...UNFINISHED_REFS];
const PUT_ASIDE = ["MERGE_HEAD", "MERGE_AUTOSTASH", "rebase-merge/autostash", "rebase-apply/autostash"];

/** The commits that git has put aside in these files of a worktree's own folder. */
const commitsIn = (folder: string, files: string[]): string[] =>
  files.flatMap((file) => splitLines(readInside(folder, file)?.toString() ?? "")).filter((id) => /^[\da-f]+$/.test(id));

const usesReftable = (ownFolder: string): boolean => existsSync(join(ownFolder, "reftable"));

/** The commit of a submodule, or of a repository that was committed as if it were one, may exist only in this worktree. */
async function movedSubmodules(location: RepoLocation, base: string, head: string): Promise<string[]> {
  // A rewrite of the whole history may have deleted the base.
  const from = base === head ? head : ((await resolveCommit(location, base)) ?? (await emptyTree(location)));
  return (await changesBetween(location, from, head)).filter(isPointer).map(({ path }) => path);
}

async function inspect(project: Project, checkout: Checkout, leftOut: string[]): Promise<Inspection> {
  const isThere = existsSync(checkout.path);
  const location = isThere ? placeOf(project, checkout) : gitStoreOf(project);
  const branchTip = async (): Promise<string> =>
    (await resolveCommit(location, `refs/heads/${checkout.branch}`)) ?? checkout.base;
  if (!isThere) {
    const head = await branchTip();
    return { head, changed: [], nested: [], otherTips: [], tree: () => treeOf(location, head) };
  }
  const own = gitFoldersOf(checkout.path)?.own ?? checkout.path;
  const status = await readStatus(location, leftOut);
  const head = status.head === "(initial)" ? await branchTip() : status.head;
  const [beforeRebase] = commitsIn(own, ["rebase-merge/orig-head", "rebase-apply/orig-head"]);
  const putAside = commitsIn(own, PUT_ASIDE);
  const autostash = usesReftable(own) ? await resolveCommit(location, "MERGE_AUTOSTASH") : undefined;
  const tips = [
    ...putAside,
    ...(autostash ? [autostash] : []),
    ...(beforeRebase ? [beforeRebase] : []),
    ...(status.branch === checkout.branch ? [] : [await branchTip()]),
  ];
  const isMidway = status.hasConflicts || MIDWAY.some((name) => existsSync(join(own, name)));
  return {
    head,
    changed: status.changed,
    nested: [...new Set([...status.nested, ...(await movedSubmodules(location, checkout.base, head))])],
    midwayFrom: isMidway ? (beforeRebase ?? head) : undefined,
    otherTips: [...new Set(tips)].filter((tip) => tip !== head),
    tree: () =>
      withIndexCopy(location, join(own, "index"), (scratch) =>
        writeWorkTree(scratch, head, [...leftOut, ...status.nested]),
      ),
  };
}

/** With `keepAt` it stays, on that commit. */
export async function removeBranch(project: Project, branch: string, keepAt: string | undefined): Promise<void> {
  if (keepAt) await setRef(gitStoreOf(project), `refs/heads/${branch}`, keepAt);
  else await withVcsLock(project, () => askGit(gitStoreOf(project), ["branch", "--delete", "--force", branch]));
}

export const gitBackend: Backend = {
  key: "git",
  noun: "git workspace",
  sharesHistory: true,
  copiesEverything: false,
  hasOwnBranch: true,
  advice: GIT_ADVICE,
  gitStore: gitStoreOf,
  resolve: (project, revision = "HEAD") => resolveCommit(gitStoreOf(project), revision),
  async create(project, checkout) {
    await addWorktree(project, gitStoreOf(project), checkout.path, checkout.base, checkout.branch);
    await updateSubmodules(project, placeOf(project, checkout));
  },
  inspect,
  async reset(project, checkout, { head, files }, leftOut) {
    const location = placeOf(project, checkout);
    const own = gitFoldersOf(checkout.path)?.own;
    if (own) for (const name of UNFINISHED) rmSync(join(own, name), { recursive: true, force: true });
    if (own && usesReftable(own))
      await git(location, ["update-ref", "--stdin"], {
        input: UNFINISHED_REFS.map((name) => `delete ${name}\n`).join(""),
      });
    await git(location, ["checkout", "--quiet", "--force", "--no-recurse-submodules", "-B", checkout.branch, files]);
    await cleanWorktree(location, leftOut);
    if (files !== head) await uncommit(location, files, head);
    await updateSubmodules(project, location);
  },
  async remove(project, { path, branch }, keepAt) {
    await removeWorktree(project, gitStoreOf(project), path);
    await removeBranch(project, branch, keepAt);
  },
  hiddenEdits: async (project, checkout) => (existsSync(checkout.path) ? hiddenEdits(placeOf(project, checkout)) : []),
  disown: disownWorktree,
  target: gitTarget,
};
