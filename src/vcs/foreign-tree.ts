import { splitZ } from "./git";
import { git, type RepoLocation, withOverrides } from "./run";

// A jj workspace and a plain copy have no `.git`, so git reads them through an index of mu's own beside the folder.

export const indexFileOf = (path: string): string => `${path}.index`;

export const asWorkTree = (gitStore: RepoLocation, path: string): RepoLocation =>
  withOverrides({ ...gitStore, cwd: path }, { GIT_WORK_TREE: path });

/** What the index lacks and nothing ignores, by the rules that jj shares with git. A repository inside ends in a slash. */
export const listUntracked = async (location: RepoLocation): Promise<string[]> =>
  splitZ(await git(location, ["ls-files", "--others", "--exclude-standard", "--exclude=/.jj", "-z"]));

export const repositoriesAmong = (untracked: string[]): string[] =>
  untracked.filter((each) => each.endsWith("/")).map((each) => each.slice(0, -1));
