import { splitZ } from "./git";
import { git, type RepoLocation } from "./run";

// Each function here reads any number of ranges with one call to git.

export interface Range {
  from: string;
  to: string;
}

/** With `--stdin`, a commit and its supposed parent on each line. git heads each answer with the commit's id. */
const DIFF_EACH = ["diff-tree", "--stdin", "--always", "-r"];
const linesOf = (ranges: Range[]): string => ranges.map(({ from, to }) => `${to} ${from}\n`).join("");

/** Those of which the repository still has both ends. */
export async function readableRanges<Each extends Range>(gitStore: RepoLocation, ranges: Each[]): Promise<Each[]> {
  const asked = ranges.filter(({ from, to }) => from !== to && /^[0-9a-f]+$/.test(from + to));
  if (asked.length === 0) return [];
  const input = asked.map(({ from, to }) => `${from}\n${to}\n`).join("");
  const types = (await git(gitStore, ["cat-file", "--batch-check=%(objecttype)"], { input })).split("\n");
  return asked.filter((_, index) => types[2 * index] === "commit" && types[2 * index + 1] === "commit");
}

/** The paths that each range changes. A rename counts as both of its names. */
export async function filesOfEach(gitStore: RepoLocation, ranges: Range[]): Promise<string[][]> {
  if (ranges.length === 0) return [];
  const args = [...DIFF_EACH, "--raw", "--no-renames", "--ignore-submodules=none", "-z"];
  const fields = splitZ(await git(gitStore, args, { input: linesOf(ranges) }));
  const lists: string[][] = [];
  for (let index = 0; index < fields.length; index++) {
    if (fields[index]?.startsWith(":")) lists.at(-1)?.push(fields[++index] ?? "");
    else lists.push([]);
  }
  return lists;
}

/** The patch of each range. A file of over a megabyte is only named, as a binary one is. */
export async function patchOfEach(gitStore: RepoLocation, ranges: Range[]): Promise<string[]> {
  if (ranges.length === 0) return [];
  const settings = ["-c", "core.quotePath=false", "-c", "core.bigFileThreshold=1m"];
  const all = await git(gitStore, [...settings, ...DIFF_EACH, "--patch", "--find-renames"], { input: linesOf(ranges) });
  // Each line of a patch has a prefix, so only a heading is a bare id.
  return `\n${all}`
    .split(/\n[0-9a-f]{40,64}(?=\n|$)/)
    .slice(1)
    .map((patch) => patch.slice(1));
}
