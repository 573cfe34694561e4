import { MusterError, step, usageError } from "../base/errors";
import { quote } from "../base/shell";
import type { Scope } from "../context/context";
import { detectForge, openForge } from "../forges/choose";
import { type Forge, isSameRepo, type Proposal } from "../forges/forge";
import { type Destination, findDestination } from "../landing/destination";
import { changedFields } from "../store/store";
import { type PullRow, storedPull } from "../workstreams/stored-pull";
import { defaultRemote, findRemote, type Remote, remoteNames, sourceOf } from "./remote";
import type { PullOptions } from "./status";

/** All that it takes to reach a workstream's pull request. */
export interface Link {
  scope: Scope;
  to: Destination;
  forge: Forge;
  remote: Remote;
  /** What to give git to reach the repository that has the base. */
  baseSource: string;
}

export interface Connection {
  link: Link;
  /** Where the pull request is, or is to be. */
  place: Omit<Proposal, "branch">;
  /** The branches that work is never pushed to. */
  trunks: string[];
}

/** Stores what differs, so that a look that finds nothing new wakes nobody. */
export const changePull = ({ store }: Scope, row: PullRow, fields: Partial<PullRow>): PullRow =>
  store.update("pulls", row, changedFields(row, fields));

/** `upstream/main` names a remote as well as a branch. */
function splitBase(base: string | undefined, names: string[]): { remote?: string; branch?: string } {
  const remote = names.find((name) => base?.startsWith(`${name}/`));
  return { remote, branch: remote ? base?.slice(remote.length + 1) : base };
}

/** Finds the remote, the forge and the base, and so checks the log-in. What is not given is as it was the last time. */
export async function connect(scope: Scope, options: PullOptions): Promise<Connection> {
  const to = await findDestination(scope);
  const { gitStore } = to;
  const [row, names] = [storedPull(scope), await remoteNames(gitStore)];
  const keptRemote = row && names.includes(row.remote) ? row.remote : undefined;
  const name = options.remote || keptRemote || (await defaultRemote(gitStore, to.name, names));
  const remote = await findRemote(gitStore, name, names);
  const kept = row?.remote === name ? row : undefined;
  const forge = openForge(
    options.forge ?? kept?.forge ?? (await detectForge(remote.address, scope)),
    remote.address,
    scope,
  );

  const head = await forge.repository(remote.address.repo);
  if (head.isReadOnly)
    throw new MusterError("ForgeError", `Your log-in to ${remote.address.host} may not push to ${head.name}`, [
      step("fork it there, and then", "git remote add fork <url>"),
      step("push to that", "mu run --pr --remote fork"),
    ]);
  const given = splitBase(options.base || undefined, names);
  const named = given.remote && (await findRemote(gitStore, given.remote, names)).address;
  if (named && named.host !== remote.address.host)
    throw usageError(
      `The remotes ${given.remote} and ${name} are on different hosts`,
      step("see them", "git remote -v"),
    );
  const keptPlace = isSameRepo(kept?.headRepo, head.name) ? kept : undefined;
  const wanted = named ? named.repo : (keptPlace?.repo ?? head.parent ?? head.name);
  const repo = isSameRepo(wanted, head.name) ? head : await forge.repository(wanted);
  const base = given.branch || (keptPlace?.repo === repo.name ? keptPlace.base : repo.defaultBranch);
  const baseSource = repo === head ? remote.source : await sourceOf(gitStore, remote, repo.name, names);
  return {
    link: { scope, to, forge, remote, baseSource },
    place: { repo: repo.name, headRepo: head.name, base },
    trunks: [base, repo.defaultBranch, head.defaultBranch],
  };
}

export const oneForEach = ({ url, branch }: PullRow, what: string): MusterError =>
  new MusterError("PullRequestError", `A workstream has one pull request, which is ${url}, from ${branch}. ${what}`, [
    step("go on with it", `mu workstream set --target ${quote(branch)} && mu pr`),
    step("or close it there, and then", "mu pr"),
  ]);
