import { appendFileSync } from "node:fs";
import { basename, join } from "node:path";
import { statInside } from "../base/inside";
import { isInside } from "../base/paths";
import type { Workstream } from "../context/context";
import { filesIn } from "../vcs/git";
import type { RepoLocation } from "../vcs/run";
import { madeBy } from "./package-managers";

// Nobody asked for a guessed set-up, so what it installs must not land even where the project does not ignore it.

/** The folders and files, among `paths` or above them, that a guessed set-up installs and the project does not track. */
export function findInstalled({ setup, isSetupGuessed }: Workstream, paths: string[], tracked: string[]): string[] {
  const made = setup && isSetupGuessed ? madeBy(setup) : [];
  const rootOf = (path: string): string | undefined => {
    // In a monorepo, each package has one of its own.
    const modules = made.some((each) => basename(each) === "node_modules")
      ? /^(.*?\/)??node_modules(?=\/|$)/.exec(path)?.[0]
      : undefined;
    return made.find((each) => isInside(path, each)) ?? modules;
  };
  const trackedRoots = new Set(tracked.map(rootOf));
  return [...new Set(paths.flatMap((path) => rootOf(path) ?? []))].filter((root) => !trackedRoots.has(root));
}

/** The same beside a commit, whose files are listed only if some path looks installed. */
export async function findInstalledBeside(
  workstream: Workstream,
  paths: string[],
  gitStore: RepoLocation,
  commit: string,
): Promise<string[]> {
  if (findInstalled(workstream, paths, []).length === 0) return [];
  return findInstalled(workstream, paths, await filesIn(gitStore, commit));
}

/** Makes each installed folder ignore itself, so that neither an agent's `git add -A` nor jj takes it in. */
export function ignoreInstalled(checkout: string, installed: string[]): void {
  for (const folder of installed.filter((path) => statInside(checkout, path)?.isDirectory())) {
    const rules = join(folder, ".gitignore");
    if (statInside(checkout, rules)?.isFile() !== false) appendFileSync(join(checkout, rules), "\n*\n");
  }
}

export const guessFailed = (setup: string, where: string, output: string): string =>
  `The set-up that mu took from the lockfile failed in ${where}, and the work goes on without it: ${setup}\n${output}\nChange it with: mu workstream set --setup <command>. For none, give ''`;
