import { digestOf } from "../base/text";
import type { Workstream } from "../context/context";
import { splitZ } from "../vcs/git";
import { git, type RepoLocation } from "../vcs/run";

const MANIFESTS = [
  ".*[.-]lock(b|file|\\.\\w+)?",
  "package\\.json|npm-shrinkwrap\\.json|pnpm-workspace\\.yaml",
  "requirements.*\\.txt|pyproject\\.toml|setup\\.(py|cfg)|Pipfile",
  "go\\.(mod|sum)|Cargo\\.toml|Gemfile|composer\\.json|mix\\.exs|Package\\.resolved",
  "pom\\.xml|build\\.gradle(\\.kts)?|.*\\.csproj",
];
const MANIFEST = new RegExp(`(^|/)(${MANIFESTS.join("|")})$`);

/** A file that lists dependencies. When one changes, the set-up has to run again. */
export const isManifest = (path: string): boolean => MANIFEST.test(path);

/** A digest of all that decides what the set-up does on a commit. */
export async function setupInputsAt(
  { setup, dir }: Workstream,
  gitStore: RepoLocation,
  commit: string,
): Promise<string> {
  const entries = splitZ(await git(gitStore, ["ls-tree", "-r", "--full-tree", "-z", commit]));
  const manifests = entries.filter((entry) => isManifest(entry.slice(entry.indexOf("\t") + 1)));
  return digestOf(JSON.stringify([setup, dir, manifests]));
}
