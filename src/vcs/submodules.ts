import { existsSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../base/json";
import { isEmptyFolder } from "../base/paths";
import type { Project } from "./backend";
import { splitZ } from "./git";
import { git, type RepoLocation, tryGit } from "./run";

const hasSubmodules = ({ cwd }: RepoLocation): boolean => existsSync(join(cwd, ".gitmodules"));

/** The paths that a commit's `.gitmodules` lists. */
export async function submodulesIn(location: RepoLocation, commit: string): Promise<string[]> {
  const args = ["config", "-z", `--blob=${commit}:.gitmodules`, "--get-regexp", "^submodule\\..*\\.path$"];
  return splitZ((await tryGit(location, args)).stdout).map((entry) => entry.slice(entry.indexOf("\n") + 1));
}

/** In the git folder of a repository that stands in for the project and has no checkout: `listUnused` of the project. */
export const UNUSED_LIST = "muster-unused-submodules";

/** The submodules that are left empty in a checkout, each ended by a NUL. */
export async function listUnused(checkout: RepoLocation): Promise<string> {
  const paths = hasSubmodules(checkout) ? await submodulesIn(checkout, "HEAD") : [];
  return paths.flatMap((path) => (isEmptyFolder(join(checkout.cwd, path)) ? `${path}\0` : [])).join("");
}

const isUnused = (repo: string, path: string): boolean =>
  isEmptyFolder(join(repo, path)) || splitZ(readText(join(repo, ".git", UNUSED_LIST)) ?? "").includes(path);

async function updateSome(location: RepoLocation, selection: string[]): Promise<void> {
  const update = ["submodule", "--quiet", "update", "--init", "--recursive", "--force"];
  // A clone can read every commit of the project's own copy, but git would fetch one that no ref leads to.
  if (location.sandbox && (await tryGit(location, [...update, "--no-fetch", ...selection])).ok) return;
  await git(location, [...update, ...selection]);
}

export async function updateSubmodules({ repo }: Project, location: RepoLocation): Promise<void> {
  if (!hasSubmodules(location)) return;
  try {
    await updateSome(location, []);
  } catch (error) {
    // One that the user works without may be optional, or private to others, and must not stop the crew.
    const unused = (await submodulesIn(location, "HEAD")).filter(
      (path) => isUnused(repo, path) && !existsSync(join(location.cwd, path, ".git")),
    );
    if (unused.length === 0) throw error;
    await updateSome(location, ["--", ".", ...unused.map((path) => `:(exclude,literal)${path}`)]);
  }
}

/** Throws if the remote of a submodule that is checked out does not answer. */
export async function reachSubmodules(location: RepoLocation): Promise<void> {
  const fetch = "git fetch --quiet --no-recurse-submodules";
  if (hasSubmodules(location)) await git(location, ["submodule", "--quiet", "foreach", "--recursive", fetch]);
}
