import { existsSync } from "node:fs";
import { join } from "node:path";
import { MusterError, type NextStep, step } from "../../base/errors";
import { quote } from "../../base/shell";
import type { Site } from "../../context/context";
import { type Errand, errand } from "../../hosts/errand";
import { type Change, isPointer } from "../../vcs/changes";
import { placeOf } from "../../vcs/place";
import { type RepoLocation, tryGit } from "../../vcs/run";
import { submodulesIn } from "../../vcs/submodules";
import { projectOf } from "../../workspaces/project-of";
import { gitStoreOf, type WorkspaceRow } from "../../workspaces/workspace";

// git records a folder that has a `.git` of its own as a pointer to one of its commits. On the target, a pointer that nobody
// can follow is an empty folder at best, and at worst makes every checkout with submodules fail.

export interface InnerRepository {
  path: string;
  /** `unpushed` is a submodule at a commit that its remote lacks. `unlisted` is no submodule at all. */
  trouble: "unpushed" | "unlisted";
}

const innerOf = (site: Site, workspace: WorkspaceRow, path: string): RepoLocation => ({
  ...placeOf(projectOf(site), workspace),
  cwd: join(workspace.path, path),
});

const isRepository = ({ cwd }: RepoLocation): boolean => existsSync(join(cwd, ".git"));

async function canBeFetched(submodule: RepoLocation, commit: string): Promise<boolean> {
  if (!isRepository(submodule)) return false;
  const isLedToBy = async (...revisions: string[]): Promise<boolean> => {
    const args = ["rev-list", "--max-count=1", "--ignore-missing", commit, "--stdin", "--not", "--remotes=origin"];
    const { ok, stdout } = await tryGit(submodule, args, { input: revisions.map((id) => `^${id}\n`).join("") });
    return ok && stdout === "";
  };
  if (!(await tryGit(submodule, ["cat-file", "-e", commit])).ok) return false;
  if (await isLedToBy()) return true;
  // A tag, or a branch that was pushed by its URL, leaves no record here of what the remote has.
  const { stdout } = await tryGit(submodule, ["ls-remote", "origin"]);
  return isLedToBy(...(stdout.match(/^\w+/gm) ?? []));
}

type Pointer = { workspace: WorkspaceRow; path: string; commit: string };

export const pointerErrand: Errand<Pointer, boolean> = errand(
  "follow pointer",
  (site, { workspace, path, commit }: Pointer) => canBeFetched(innerOf(site, workspace, path), commit),
);

/** The pointers among the changes that others could not follow. */
export async function findBadPointers(
  site: Site,
  workspace: WorkspaceRow,
  commit: string,
  changes: Change[],
): Promise<InnerRepository[]> {
  const pointers = changes.filter(isPointer);
  const submodules = pointers.length > 0 ? await submodulesIn(gitStoreOf(site, workspace), commit) : [];
  const found: InnerRepository[] = [];
  for (const { path, newId } of pointers) {
    if (!submodules.includes(path)) found.push({ path, trouble: "unlisted" });
    else if (!(await pointerErrand(site, workspace.host, { workspace, path, commit: newId })))
      found.push({ path, trouble: "unpushed" });
  }
  return found;
}

type Inner = { workspace: WorkspaceRow; path: string };

export const scaffoldErrand: Errand<Inner, boolean> = errand(
  "is scaffold",
  async (site, { workspace, path }: Inner) => {
    const inner = innerOf(site, workspace, path);
    return isRepository(inner) && (await tryGit(inner, ["remote"])).stdout === "";
  },
);

/** Of the repositories in a workspace, those that were made there, as a scaffolder does. One with a remote was cloned to be read. */
export async function findScaffolds(site: Site, workspace: WorkspaceRow, paths: string[]): Promise<InnerRepository[]> {
  const found: InnerRepository[] = [];
  for (const path of paths)
    if (await scaffoldErrand(site, workspace.host, { workspace, path })) found.push({ path, trouble: "unlisted" });
  return found;
}

function howToMend({ path, trouble }: InnerRepository, isJj: boolean): NextStep[] {
  const folder = quote(path);
  if (trouble === "unpushed")
    return [
      step("push its commit", `git -C ${folder} push origin HEAD:refs/heads/<branch>`),
      step("or put the submodule back", `git -C ${folder} checkout <its old commit> && git add -- ${folder}`),
    ];
  const untrack = isJj ? "" : ` && git rm -rq --cached --ignore-unmatch -- ${folder}`;
  return [step("make its files the project's", `rm -rf -- ${quote(join(path, ".git"))}${untrack}`)];
}

export function refuseInner(task: string, repositories: InnerRepository[], isJj: boolean): MusterError {
  const causes = repositories.map(({ path, trouble }) =>
    trouble === "unpushed"
      ? `the submodule ${path} is at a commit that its remote does not have, so nobody else could check it out`
      : `${path} is a git repository of its own, so none of its files would land`,
  );
  return new MusterError(
    "InnerRepositoryError",
    `${task} is not closed, and nothing is changed: ${causes.join(", and ")}`,
    [
      ...repositories.slice(0, 3).flatMap((each) => howToMend(each, isJj)),
      step("from the top of the workspace, and then", `mu task close ${task}`),
      step("or close it without that, which is saved", `mu task close ${task} --force`),
    ],
  );
}
