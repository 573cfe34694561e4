import { readInside } from "../../base/inside";
import { splitLines } from "../../base/text";
import type { Checkout, Project } from "../backend";
import { gitTarget } from "../git-target";
import { type Place, placeOf } from "../place";
import { git, type RepoLocation, tryGit } from "../run";
import { fetchObjects } from "./fetch";
import { sharedRefs, targetRef } from "./git-folder";

/** Moves a clone's ref for the target to where the project has it now. */
export async function showTarget(project: Project, checkout: Place): Promise<void> {
  const name = project.targetName;
  const tip = name && (await gitTarget.tip(project, name));
  if (
    !tip ||
    readInside(checkout.path, `.git/${targetRef(name)}`)
      ?.toString()
      .trim() === tip
  )
    return;
  // Another process may be doing the same, and the next look tries again.
  await tryGit(placeOf(project, checkout), ["update-ref", "--no-deref", targetRef(name), tip]);
}

/** Gives a clone the tags that the project has made or moved since. */
export async function shareRefs(project: Project, checkout: Place): Promise<void> {
  const [refs] = await Promise.all([sharedRefs(project), showTarget(project, checkout)]);
  const packed = new Set(splitLines(readInside(checkout.path, ".git/packed-refs")?.toString() ?? ""));
  const changed = splitLines(refs).filter((line) => !packed.has(line));
  const input = changed.map((line) => line.replace(/^(\w+) (.*)$/, "update $2 $1\n")).join("");
  if (input) await tryGit(placeOf(project, checkout), ["update-ref", "--stdin"], { input });
}

/**
 * The project has a branch of the same name, which follows the clone's. It keeps what was fetched from git's garbage
 * collection, and is what remains if the folder is lost. git refuses to move it while a person has it checked out.
 */
export async function followBranch(project: Project, { branch }: Checkout, commit: string): Promise<void> {
  const tip = await gitTarget.tip(project, branch);
  const args = ["branch", "--quiet", "--force", "--no-track", branch, commit];
  if (tip && tip !== commit) await tryGit({ cwd: project.repo, env: project.env }, args);
}

async function tipsIn(clone: RepoLocation): Promise<string[]> {
  const [refs, stashes] = await Promise.all([
    git(clone, ["rev-list", "--no-walk", "--ignore-missing", "--branches", "--tags"]),
    git(clone, ["rev-list", "--walk-reflogs", "--ignore-missing", "refs/stash", "--"]),
  ]);
  return [...new Set([...splitLines(refs), ...splitLines(stashes)])];
}

/** Fetches the commits of a clone's branches, tags and stashes, and gives those that no ref of the project leads to. */
export async function sideTips(project: Project, checkout: Checkout): Promise<string[]> {
  const clone = placeOf(project, checkout);
  const tips = await tipsIn(clone);
  await fetchObjects(project, clone, tips, [checkout.base]);
  const input = tips.map((id) => `${id}\n`).join("");
  const gitStore = { cwd: project.repo, env: project.env };
  const unreached = splitLines(await git(gitStore, ["rev-list", "--stdin", "--not", "--all"], { input }));
  return tips.filter((id) => unreached.includes(id));
}
