import { existsSync } from "node:fs";
import { removeFolder } from "../../base/remove-folder";
import type { Backend, Checkout, Inspection, Project } from "../backend";
import { gitBackend, removeBranch } from "../git-backend";
import { gitTarget } from "../git-target";
import { type Place, placeOf } from "../place";
import { git, tryGit } from "../run";
import { updateSubmodules } from "../submodules";
import { withVcsLock } from "../worktree";
import { disarmRepositories } from "./disarm";
import { fetchMissingFiles, fetchObjects } from "./fetch";
import { checkClone, makeGitFolder } from "./git-folder";
import { followBranch, shareRefs, showTarget, sideTips } from "./refs";

// A sandboxed git workspace. A worktree writes to the project's refs and reads its hooks and config, so this is a clone
// with its own, which borrows the project's objects. All that an inspection names is fetched before it is given out, so
// the code above works in the project alone, as it does for a worktree.

/** The project's branch that will follow a clone's. */
export const addBranch = (project: Project, { branch, base }: Checkout): Promise<string> =>
  withVcsLock(project, () => git(gitBackend.gitStore(project), ["branch", "--quiet", "--no-track", branch, base]));

/** With no branch, its HEAD is detached, and it has every file even if the project's checkout is sparse. */
export async function addClone(project: Project, place: Place, commit: string, branch?: string): Promise<void> {
  await Promise.all([makeGitFolder(project, place.path, commit, branch), fetchMissingFiles(project, commit)]);
  await git(placeOf(project, place), ["checkout", "--quiet", "--force", "--no-recurse-submodules"]);
}

/** Makes a clone fit to check out a commit of the project's. */
export async function prepareClone(project: Project, place: Place, commit: string): Promise<void> {
  checkClone(project, place.path);
  await Promise.all([shareRefs(project, place), fetchMissingFiles(project, commit)]);
}

async function inspect(project: Project, checkout: Checkout, leftOut: string[]): Promise<Inspection> {
  if (!existsSync(checkout.path)) return gitBackend.inspect(project, checkout, leftOut);
  checkClone(project, checkout.path);
  const clone = placeOf(project, checkout);
  const [seen, tip] = await Promise.all([
    gitBackend.inspect(project, checkout, leftOut),
    project.targetName && gitTarget.tip(project, project.targetName),
    showTarget(project, checkout),
  ]);
  await fetchObjects(project, clone, [seen.head, ...seen.otherTips], [checkout.base, ...(tip ? [tip] : [])]);
  await followBranch(project, checkout, seen.midwayFrom ?? seen.head);
  return {
    ...seen,
    async tree() {
      const tree = await seen.tree();
      await fetchObjects(project, clone, [tree], [seen.head]);
      return tree;
    },
    sideTips: () => sideTips(project, checkout),
  };
}

export const cloneBackend: Backend = {
  ...gitBackend,
  noun: "sandboxed git workspace",
  async create(project, checkout) {
    await addBranch(project, checkout);
    await addClone(project, checkout, checkout.base, checkout.branch);
    await updateSubmodules(project, placeOf(project, checkout));
  },
  inspect,
  async reset(project, checkout, to, leftOut) {
    await prepareClone(project, checkout, to.files);
    await gitBackend.reset(project, checkout, to, leftOut);
    await followBranch(project, checkout, to.head);
  },
  async remove(project, { path, branch }, keepAt) {
    removeFolder(path);
    await removeBranch(project, branch, keepAt);
  },
  async disown(project, { branch, base }, folder) {
    disarmRepositories(folder);
    const tip = await gitTarget.tip(project, branch);
    if (tip !== base) return tip !== undefined;
    await tryGit(gitBackend.gitStore(project), ["update-ref", "-d", `refs/heads/${branch}`, base]);
    return false;
  },
  showTarget,
};
