import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { changedFiles, splitZ } from "./git";
import { gitFoldersOf, usersCheckout } from "./project";
import { git, type RepoLocation } from "./run";
import { withBlankIndex } from "./scratch-index";

/** The project's own folder of git-crypt's. Locking takes the keys out of it, and leaves it there. */
const cryptFolderOf = (repo: string): string | undefined =>
  Object.values(gitFoldersOf(usersCheckout({ repo, target: null })) ?? {})
    .map((folder) => join(folder, "git-crypt"))
    .find((folder) => existsSync(folder));

/** git-crypt looks for its keys in each worktree's own folder, and fails the checkout without them. */
export function copyCryptKeys(repo: string, worktree: string): void {
  const [keys, own] = [cryptFolderOf(repo), gitFoldersOf(worktree)?.own];
  if (keys && own) cpSync(keys, join(own, "git-crypt"), { recursive: true, dereference: true });
}

async function unencryptedIn(gitStore: RepoLocation, commit: string): Promise<string[]> {
  const files = await changedFiles(gitStore, `${commit}^`, commit);
  return withBlankIndex(gitStore, async (location) => {
    await git(location, ["read-tree", commit]);
    // Three fields for each file: its path, the attribute's name and its value.
    const fields = splitZ(
      await git(location, ["check-attr", "--cached", "-z", "--stdin", "filter"], { input: files.join("\0") }),
    );
    const secrets = new Set(fields.filter((_, index) => index % 3 === 0 && fields[index + 2]?.startsWith("git-crypt")));
    const unencrypted: string[] = [];
    for (const entry of splitZ(await git(location, ["ls-files", "--stage", "-z"]))) {
      const [, blob, path = ""] = /^100\d+ (\w+) 0\t(.*)$/s.exec(entry) ?? [];
      if (!blob || !secrets.has(path)) continue;
      const content = await git(location, ["cat-file", "blob", blob]);
      if (content !== "" && !content.startsWith("\0GITCRYPT\0")) unencrypted.push(path);
    }
    return unencrypted;
  });
}

/**
 * The files that these commits should hold encrypted, and do not. Locking a project switches the filter off in all its
 * worktrees, and leaves their files in the clear.
 */
export async function findUnencrypted(repo: string, gitStore: RepoLocation, commits: string[]): Promise<string[]> {
  const found: string[] = [];
  for (const commit of cryptFolderOf(repo) ? commits : []) found.push(...(await unencryptedIn(gitStore, commit)));
  return [...new Set(found)];
}
