import { lstatSync } from "node:fs";
import { dirname, join } from "node:path";
import { isFolder } from "../base/paths";
import { splitZ } from "./git";
import { git, type RepoLocation } from "./run";

/** The edited files that git has been told not to look at, with `--assume-unchanged` or `--skip-worktree`. */
export async function hiddenEdits(location: RepoLocation): Promise<string[]> {
  const isFile = (path: string): boolean =>
    isFolder(dirname(path)) && lstatSync(path, { throwIfNoEntry: false })?.isFile() === true;
  const hidden = splitZ(await git(location, ["ls-files", "-v", "--stage", "-z"])).flatMap((entry) => {
    const [, id, path] = /^[a-zS] \d+ (\w+) \d\t(.*)$/s.exec(entry) ?? [];
    return path && isFile(join(location.cwd, path)) ? [{ id, path }] : [];
  });
  if (hidden.length === 0) return [];
  const input = hidden.map(({ path }) => `${path}\n`).join("");
  const ids = (await git(location, ["hash-object", "--stdin-paths"], { input })).split("\n");
  return hidden.filter(({ id }, index) => id !== ids[index]).map(({ path }) => path);
}
