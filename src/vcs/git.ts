import { copyFileSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { randomToken } from "../base/text";
import { gitFoldersOf } from "./project";
import { git, type Place, tryGit } from "./run";

export interface Commit {
  id: string;
  subject: string;
  author: string;
  createdAt: string;
}

export async function currentBranch(place: Place): Promise<string | undefined> {
  return (await tryGit(place, ["symbolic-ref", "--quiet", "HEAD"])).stdout.replace(/^refs\/heads\//, "") || undefined;
}

export async function resolveCommit(place: Place, revision: string): Promise<string | undefined> {
  return (
    (await tryGit(place, ["rev-parse", "--quiet", "--verify", "--end-of-options", `${revision}^{commit}`])).stdout ||
    undefined
  );
}

/** The commits that lead to `head` and are not on `target`, oldest first. One that was cherry-picked there counts as on it. */
export async function newCommits(place: Place, target: string, head: string): Promise<Commit[]> {
  const flags = ["--cherry-pick", "--right-only", "--no-merges", "--reverse", "--topo-order", "--no-show-signature"];
  const listing = await git(place, ["log", ...flags, "--format=%H%x00%s%x00%an%x00%aI", `${target}...${head}`, "--"]);
  return listing
    .split("\n")
    .filter(Boolean)
    .map((line) => {
      const [id = "", subject = "", author = "", createdAt = ""] = line.split("\0");
      return { id, subject, author, createdAt };
    });
}

export const isDirty = async (place: Place): Promise<boolean> =>
  (await git(place, ["status", "--porcelain", "--untracked-files=normal"])) !== "";

/** A commit of everything in a worktree, built in a scratch index so that the worktree's own stays as it is. */
export async function snapshot(place: Place, message: string): Promise<string> {
  const folder = gitFoldersOf(place.cwd)?.own ?? place.cwd;
  const index = join(folder, `muster-index-${randomToken()}`);
  const env = { GIT_INDEX_FILE: index };
  try {
    if (existsSync(join(folder, "index"))) copyFileSync(join(folder, "index"), index);
    await git(place, ["add", "--all"], { env });
    const tree = await git(place, ["write-tree"], { env });
    const [head = "", headTree] = (await git(place, ["rev-parse", "HEAD", "HEAD^{tree}"])).split("\n");
    if (tree === headTree) return head;
    const hasIdentity = (await tryGit(place, ["var", "GIT_COMMITTER_IDENT"])).ok;
    const identity = hasIdentity ? [] : ["-c", "user.name=Muster", "-c", "user.email=muster@localhost"];
    return await git(place, [...identity, "commit-tree", "--no-gpg-sign", "-p", head, "-m", message, tree]);
  } finally {
    rmSync(index, { force: true });
  }
}
