import { splitZ } from "./git";
import { git, type RepoLocation } from "./run";

/** What became of one path, as git's raw diff gives it. */
export interface Change {
  path: string;
  oldMode: string;
  newMode: string;
  oldId: string;
  newId: string;
}

const ABSENT = "000000";
const RAW = ["-r", "--raw", "--no-abbrev", "--no-renames", "--ignore-submodules=none", "-z"];

export const isAdded = ({ oldMode }: Change): boolean => oldMode === ABSENT;
export const isDeleted = ({ newMode }: Change): boolean => newMode === ABSENT;

/** A pointer names a commit of another repository, as a submodule does, in place of a folder's files. */
export const isPointer = ({ newMode }: Change): boolean => newMode === "160000";

/** Reads `:modes ids status` and a path in turn. Any other field is a commit's id, and starts the next list. */
function parseRaw(listing: string): Change[][] {
  const lists: Change[][] = [[]];
  const fields = splitZ(listing);
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index] ?? "";
    if (!field.startsWith(":")) {
      lists.push([]);
      continue;
    }
    const [oldMode = "", newMode = "", oldId = "", newId = ""] = field.slice(1).split(" ");
    lists.at(-1)?.push({ path: fields[++index] ?? "", oldMode, newMode, oldId, newId });
  }
  return lists.filter((list) => list.length > 0);
}

export async function changesBetween(gitStore: RepoLocation, from: string, to: string): Promise<Change[]> {
  return from === to ? [] : parseRaw(await git(gitStore, ["diff-tree", ...RAW, from, to])).flat();
}

/** A list for each commit that is no merge and changes something. */
export async function changesOfEach(gitStore: RepoLocation, commits: string[]): Promise<Change[][]> {
  if (commits.length === 0) return [];
  return parseRaw(await git(gitStore, ["diff-tree", "--stdin", ...RAW], { input: `${commits.join("\n")}\n` }));
}

/** Those of the paths that a commit has, as files or as folders. */
export async function pathsIn(gitStore: RepoLocation, commit: string, paths: string[]): Promise<string[]> {
  // The batch reads a line at a time.
  const asked = paths.filter((path) => !path.includes("\n"));
  if (asked.length === 0) return [];
  const input = asked.map((path) => `${commit}:${path}\n`).join("");
  const answers = (await git(gitStore, ["cat-file", "--batch-check=found"], { input })).split("\n");
  return asked.filter((_, index) => answers[index] === "found");
}
