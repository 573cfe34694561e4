import { MusterError, step, usageError } from "../base/errors";
import { shellLine } from "../base/shell";
import { didYouMean, lastLines, splitLines } from "../base/text";
import { type Address, parseAddress, urlOfSibling } from "../forges/address";
import { withRealHost } from "../forges/choose";
import { PassingFailure, withoutSecrets } from "../forges/failure";
import { isSameRepo } from "../forges/forge";
import { answerOf, resolveCommit } from "../vcs/git";
import { git, type RepoLocation, tryGit } from "../vcs/run";

// jj keeps its remotes in its git store too, so git does all the fetching and pushing, with the user's own credentials.

export interface Remote {
  name: string;
  /** What to give git to reach the repository that is pushed to: the name, unless that fetches from elsewhere. */
  source: string;
  url: string;
  address: Address;
}

export const remoteNames = async (gitStore: RepoLocation): Promise<string[]> =>
  splitLines(await git(gitStore, ["remote"]));

const setting = (gitStore: RepoLocation, key: string): Promise<string | undefined> =>
  answerOf(gitStore, ["config", "--get", key]);

/** The one that git would push the branch to. */
export async function defaultRemote(gitStore: RepoLocation, branch: string, names: string[]): Promise<string> {
  for (const key of [`branch.${branch}.pushRemote`, "remote.pushDefault"]) {
    const name = await setting(gitStore, key);
    if (name && names.includes(name)) return name;
  }
  return (names.length === 1 && names[0]) || "origin";
}

async function lookUpRemote(gitStore: RepoLocation, name: string): Promise<Remote | undefined> {
  const pushUrl = await setting(gitStore, `remote.${name}.pushurl`);
  // git's `insteadOf` may spell out a short form, or else lead to a mirror that is no forge.
  const urls = [await git(gitStore, ["remote", "get-url", "--push", "--", name])];
  urls.push(pushUrl ?? (await setting(gitStore, `remote.${name}.url`)) ?? "");
  for (const url of urls) {
    const address = parseAddress(url);
    if (address) return { name, source: pushUrl ?? name, url, address: await withRealHost(address, gitStore.env) };
  }
  return undefined;
}

export async function findRemote(gitStore: RepoLocation, name: string, names: string[]): Promise<Remote> {
  if (names.length === 0)
    throw usageError(
      "The project has no remote to open a pull request on",
      step("add one", "git remote add origin <url>"),
    );
  if (!names.includes(name))
    throw usageError(
      `The project has no remote ${name}, only ${names.join(", ")}${didYouMean(name, names)}`,
      step("name one", "mu pr --remote <name>"),
    );
  const remote = await lookUpRemote(gitStore, name);
  if (remote) return remote;
  throw usageError(
    `The URL of the remote ${name} names no repository on a forge`,
    step("see the remotes", "git remote -v"),
    step("name another", "mu pr --remote <name>"),
  );
}

/** What to give git to reach another repository of the forge: a remote that the user has for it, or else a URL. */
export async function sourceOf(gitStore: RepoLocation, remote: Remote, repo: string, names: string[]): Promise<string> {
  for (const name of names) {
    const address = parseAddress((await setting(gitStore, `remote.${name}.url`)) ?? "");
    if (address?.host === remote.address.host && isSameRepo(address.repo, repo)) return name;
  }
  return urlOfSibling(remote.url, repo);
}

/** The network is down, the forge is, or someone else was quicker. */
const PASSES =
  /could not resolve|(failed|unable) to connect|connection (refused|reset|closed|timed out)|timed out|unreachable|no answer in|returned error: (5\d\d|429)|HTTP (5\d\d|429)|empty reply|hung up unexpectedly|early EOF|\(fetch first\)|\(non-fast-forward\)|cannot lock ref|incorrect old value/i;

async function overNetwork(gitStore: RepoLocation, doing: string, source: string, args: string[]): Promise<string> {
  const { ok, stdout, stderr } = await tryGit(gitStore, args);
  if (ok) return stdout;
  const hide = (text: string): string => withoutSecrets(text, gitStore.env);
  const message = hide(`git could not ${doing} ${source}: ${lastLines(stderr, 12)}`);
  // A hook's own output may hold any words.
  const own = splitLines(stderr).filter((line) => /^(fatal|error: RPC|ssh|kex_| ! |Connection|no answer)/.test(line));
  if (own.some((line) => PASSES.test(line))) throw new PassingFailure(message);
  throw new MusterError("VcsError", message, [
    step("see whether git itself can log in there", hide(shellLine(["git", "ls-remote", source]))),
    step("or push to a fork", "mu pr --remote <name>"),
  ]);
}

/** The tips of the branches that match, by name. */
export async function listBranches(
  gitStore: RepoLocation,
  source: string,
  ...patterns: string[]
): Promise<Map<string, string>> {
  const refs = patterns.map((pattern) => `refs/heads/${pattern}`);
  const listing = await overNetwork(gitStore, "read", source, ["ls-remote", "--heads", "--", source, ...refs]);
  return new Map([...listing.matchAll(/^(\w+)\trefs\/heads\/(.+)$/gm)].map(([, id = "", name = ""]) => [name, id]));
}

/** Gets a branch's commits and moves no ref, since jj would move the target along with a remote's branch. */
export async function fetchCommit(
  gitStore: RepoLocation,
  source: string,
  branch: string,
  commit: string,
): Promise<void> {
  if (await resolveCommit(gitStore, commit)) return;
  const flags = [
    "--quiet",
    "--refmap=",
    "--no-tags",
    "--no-recurse-submodules",
    "--no-write-fetch-head",
    "--no-auto-gc",
  ];
  await overNetwork(gitStore, "fetch from", source, ["fetch", ...flags, "--", source, `refs/heads/${branch}`]);
  if (!(await resolveCommit(gitStore, commit)))
    throw new PassingFailure(`${branch} changed while it was being fetched`);
}

/** Never by force. */
export async function pushCommit(
  gitStore: RepoLocation,
  { name }: Remote,
  commit: string,
  branch: string,
  { isTrial = false } = {},
): Promise<void> {
  const flags = ["--quiet", "--no-follow-tags", ...(isTrial ? ["--dry-run", "--no-verify"] : [])];
  await overNetwork(gitStore, "push to", name, ["push", ...flags, "--", name, `${commit}:refs/heads/${branch}`]);
}
