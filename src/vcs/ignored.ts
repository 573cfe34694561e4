import { asWorkTree } from "./foreign-tree";
import { splitZ } from "./git";
import { askGit, git, type RepoLocation } from "./run";

/** A checkout's ignored paths that match patterns in the syntax of `.gitignore`. A whole folder is one path. */
export async function listIgnored(gitStore: RepoLocation, checkout: string, patterns: string[]): Promise<string[]> {
  const location = asWorkTree(gitStore, checkout);
  const matching = await git(location, [
    "ls-files",
    "--others",
    "--ignored",
    "-z",
    ...patterns.map((pattern) => `--exclude=${pattern.replace(/^\.\//, "/")}`),
  ]);
  const files = splitZ((await askGit(location, ["check-ignore", "--stdin", "-z"], { input: matching })).stdout).filter(
    (path) => !path.startsWith(".jj/"),
  );
  if (files.length < FEW) return files.map((path) => path.replace(/\/$/, ""));
  // Something like node_modules is named by its folder, so that the list stays short.
  const args = [
    "ls-files",
    "--others",
    "--ignored",
    "--directory",
    "-z",
    ...patterns.map((pattern) => `--exclude=${pattern}`),
  ];
  const folders = splitZ(
    (await askGit(location, ["check-ignore", "--stdin", "-z"], { input: await git(location, args) })).stdout,
  ).filter((path) => path.endsWith("/"));
  return [...folders, ...files.filter((path) => !folders.some((folder) => path.startsWith(folder)))].map((path) =>
    path.replace(/\/$/, ""),
  );
}

const FEW = 100;
