import { asWorkTree } from "./foreign-tree";
import { splitZ } from "./git";
import { askGit, git, type RepoLocation } from "./run";

const FEW = 100;

/** A checkout's ignored paths that match patterns in the syntax of `.gitignore`. A whole folder is one path. */
export async function listIgnored(gitStore: RepoLocation, checkout: string, patterns: string[]): Promise<string[]> {
  const location = asWorkTree(gitStore, checkout);
  async function matching(excluded: string[], ...flags: string[]): Promise<string[]> {
    const exclusions = excluded.map((pattern) => `--exclude=${pattern}`);
    const input = await git(location, ["ls-files", "--others", "--ignored", ...flags, "-z", ...exclusions]);
    return splitZ((await askGit(location, ["check-ignore", "--stdin", "-z"], { input })).stdout);
  }
  const anchored = patterns.map((pattern) => pattern.replace(/^\.\//, "/"));
  const files = (await matching(anchored)).filter((path) => !path.startsWith(".jj/"));
  // Something like node_modules is named by its folder, so that the list stays short.
  const shortened = files.length < FEW ? [] : await matching(patterns, "--directory");
  const folders = shortened.filter((path) => path.endsWith("/"));
  const loose = files.filter((path) => !folders.some((folder) => path.startsWith(folder)));
  return [...folders, ...loose].map((path) => path.replace(/\/$/, ""));
}
