import { askGit, git, type RepoLocation, tryGit } from "./run";

// Every back end keeps its history in a git object store, so these serve them all.

export interface Author {
  name: string;
  email: string;
  /** In ISO 8601, with its own offset. */
  date: string;
}

export interface Commit {
  id: string;
  tree: string;
  parents: string[];
  author: Author;
  /** In the same form as the author's date, which it equals unless the commit is a copy or was amended. */
  committedAt: string;
  message: string;
}

/** What stays the same when a commit is rebased or cherry-picked, with or without a conflict. */
export const identityOf = ({ author, message }: Commit): string =>
  [author.email, author.name, Date.parse(author.date), message.trim().split("\n")[0]].join("\n");

/** A list that git printed with `-z`. */
export const splitZ = (listing: string): string[] => listing.split("\0").filter(Boolean);

/** What git prints in answer to a question, or undefined when the answer is "none". */
export const answerOf = async (location: RepoLocation, args: string[]): Promise<string | undefined> =>
  (await askGit(location, args)).stdout || undefined;

export const resolveCommit = (location: RepoLocation, revision: string): Promise<string | undefined> =>
  answerOf(location, ["rev-parse", "--quiet", "--verify", "--end-of-options", `${revision}^{commit}`]);

/** The full name of the branch that HEAD is on. Undefined when it is detached. */
export const headRef = (location: RepoLocation): Promise<string | undefined> =>
  answerOf(location, ["symbolic-ref", "--quiet", "HEAD"]);

export const emptyTree = (location: RepoLocation): Promise<string> => git(location, ["mktree"], { input: "" });

export const treeOf = (location: RepoLocation, commit: string): Promise<string> =>
  git(location, ["rev-parse", `${commit}^{tree}`]);

/** False, and no error, when `older` does not exist: a rewrite of the history may have deleted it. */
export async function isAncestor(location: RepoLocation, older: string, newer: string): Promise<boolean> {
  if (older === newer) return true;
  try {
    return (await askGit(location, ["merge-base", "--is-ancestor", older, newer])).ok;
  } catch (error) {
    if (await resolveCommit(location, older)) throw error;
    return false;
  }
}

export const mergeBase = (location: RepoLocation, a: string, b: string): Promise<string | undefined> =>
  answerOf(location, ["merge-base", a, b]);

/** A rename counts as both of its names. */
export const changedFiles = async (location: RepoLocation, ...range: string[]): Promise<string[]> =>
  splitZ(
    await git(location, ["diff", "--name-only", "--no-renames", "--ignore-submodules=none", "-z", ...range, "--"]),
  );

export const countCommits = async (location: RepoLocation, ...range: string[]): Promise<number> =>
  Number(await git(location, ["rev-list", "--count", ...range, "--"]));

/** Oldest first. */
export async function listCommits(location: RepoLocation, selection: string[]): Promise<Commit[]> {
  const format = "--format=%H%n%T%n%P%n%an%n%ae%n%aI%n%cI%n%B";
  const flags = ["-z", "--reverse", "--topo-order", "--no-show-signature", "--encoding=UTF-8"];
  return splitZ(await git(location, ["log", ...flags, format, ...selection, "--"])).map((entry) => {
    const [id = "", tree = "", parents = "", name = "", email = "", date = "", committedAt = "", ...message] =
      entry.split("\n");
    return {
      id,
      tree,
      parents: parents.split(" ").filter(Boolean),
      author: { name, email, date },
      committedAt,
      message: message.join("\n"),
    };
  });
}

export interface NewCommit {
  tree: string;
  parents: string[];
  message: string;
  author?: Author;
  isSigned?: boolean;
}

/** Makes a commit that no branch points to. No hook runs, and a user with no name configured commits as Muster. */
export async function commitTree(location: RepoLocation, commit: NewCommit): Promise<string> {
  const { tree, parents, message, author, isSigned } = commit;
  const flags = [isSigned ? "-S" : "--no-gpg-sign", ...parents.flatMap((parent) => ["-p", parent])];
  // The message and the names are UTF-8, and git would label them with the project's encoding without converting them.
  const args = ["-c", "i18n.commitEncoding=UTF-8", "commit-tree", ...flags, tree];
  const env = author?.name
    ? { GIT_AUTHOR_NAME: author.name, GIT_AUTHOR_EMAIL: author.email, GIT_AUTHOR_DATE: author.date }
    : {};
  const options = { input: `${message.trimEnd()}\n`, env };
  const first = await tryGit(location, args, options);
  if (first.ok) return first.stdout;
  const isNameless = /identity unknown|empty ident|auto-detect/.test(first.stderr);
  const name = isNameless ? ["-c", "user.name=Muster", "-c", "user.email=muster@localhost"] : [];
  return git(location, [...name, ...args], options);
}

export const setRef = async (location: RepoLocation, ref: string, commit: string): Promise<void> =>
  void (await git(location, ["update-ref", ref, commit]));

/** Fails if the branch exists. */
export const createBranch = async (location: RepoLocation, name: string, commit: string): Promise<void> =>
  void (await git(location, ["update-ref", `refs/heads/${name}`, commit, ""], { outlivesUs: true }));

export async function deleteRefs(location: RepoLocation, ...patterns: string[]): Promise<void> {
  const commands = await git(location, ["for-each-ref", "--format=delete %(refname)", ...patterns]);
  if (commands) await git(location, ["update-ref", "--stdin"], { input: `${commands}\n` });
}

/** Moves a ref only if it is still at `from`. */
export async function swapRef(location: RepoLocation, ref: string, from: string, to: string): Promise<boolean> {
  const args = ["update-ref", "-m", "mu land", ref, to, from];
  if ((await tryGit(location, args, { outlivesUs: true })).ok) return true;
  if ((await resolveCommit(location, ref)) !== from) return false;
  await git(location, args, { outlivesUs: true });
  return true;
}

export const filesIn = async (location: RepoLocation, commit: string): Promise<string[]> =>
  splitZ(await git(location, ["ls-tree", "-r", "--name-only", "--full-tree", "-z", commit]));

export const GIT_ADVICE = {
  firstCommit: "git add -A && git commit --allow-empty -m 'First commit'",
  rebaseOnto: "git rebase",
};
