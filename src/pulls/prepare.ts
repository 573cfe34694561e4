import { MusterError, step, usageError } from "../base/errors";
import { plural } from "../base/text";
import { lockPath, type Scope } from "../context/context";
import { tipOf } from "../landing/destination";
import { withLock } from "../store/lock";
import { OWN_TARGETS } from "../vcs/backend";
import { countCommits, mergeBase } from "../vcs/git";
import { findWorkstream } from "../workstreams/scope";
import { changeSettings } from "../workstreams/settings";
import { type PullRow, storedPull } from "../workstreams/stored-pull";
import { type Connection, changePull, connect, type Link, oneForEach } from "./connect";
import { fetchCommit, listBranches } from "./remote";
import type { PullOptions } from "./status";

export const withPullLock = <Result>(scope: Scope, work: () => Promise<Result>): Promise<Result> =>
  withLock(lockPath(scope, "pr"), work, { timeoutMs: Infinity, signal: scope.signal });

/** The base's tip, once it is known to be here and to share history with the target. */
export async function fetchBase(
  { to, baseSource }: Link,
  { repo, base }: Connection["place"],
  tip: string,
): Promise<string> {
  const commit = (await listBranches(to.gitStore, baseSource, base)).get(base);
  if (!commit) throw usageError(`${repo} has no branch ${base}`, step("name the base", "mu pr --base <branch>"));
  await fetchCommit(to.gitStore, baseSource, base, commit);
  if (await mergeBase(to.gitStore, tip, commit)) return commit;
  throw new MusterError("PullRequestError", `${to.name} has no history in common with ${base} of ${repo}`, [
    step("if this clone is shallow", "git fetch --unshallow"),
    step("or name another base", "mu pr --base <branch>"),
  ]);
}

/** Two people's workstreams are often named alike, so the name must be free on the remote too. */
export async function makeBranch({ scope, to, remote }: Link, commit: string): Promise<string> {
  const stem = OWN_TARGETS + scope.workstream.name;
  const taken = await listBranches(to.gitStore, remote.source, `${stem}*`);
  for (let count = 1; ; count++) {
    const name = count === 1 ? stem : `${stem}-${count}`;
    if (taken.has(name)) continue;
    const local = await to.target.tip(to.project, name);
    if (local === undefined) await to.target.create(to.project, name, commit);
    // One that is already at the commit is what a killed call has left.
    if (local === undefined || local === commit) return name;
  }
}

export async function retarget(link: Link, branch: string): Promise<void> {
  const { scope } = link;
  await changeSettings(scope, { target: branch });
  scope.workstream = findWorkstream(scope, scope.workstream.name);
  link.to = { ...link.to, name: branch };
}

export const nothingToPropose = (target: string, base: string): MusterError =>
  new MusterError("PullRequestError", `${target} has no commit that ${base} lacks, so there is nothing to propose`, [
    step("land what is waiting", "mu land"),
    step("or do the work and propose it", "mu run --pr"),
  ]);

/** The stored row, if it is still the one to go on with. A pull request that is over gives way to another target's. */
async function rowToKeep({ link, place, trunks }: Connection): Promise<PullRow | undefined> {
  const { scope, to, forge } = link;
  const row = storedPull(scope);
  if (!row) return undefined;
  const isSamePlace = row.repo === place.repo && row.headRepo === place.headRepo;
  if (isSamePlace && row.branch === to.name) return row;
  const isOpen = row.number !== null && (await forge.read(row.repo, row.number)).state === "open";
  if (isOpen && !isSamePlace) throw oneForEach(row, `It cannot move to ${place.headRepo} and ${place.repo}`);
  if (!isOpen) return undefined;
  if (!trunks.includes(to.name)) throw oneForEach(row, `The target is now ${to.name}`);
  // The same command line, given again, names the old target again.
  scope.warn(`The target is ${row.branch} again, since its pull request is open: ${row.url}`);
  await retarget(link, row.branch);
  return row;
}

async function startRow({ link, place, trunks }: Connection, hasWorkComing: boolean): Promise<PullRow> {
  const { scope, to, remote, forge } = link;
  const { store, workstream } = scope;
  const tip = await tipOf(to);
  const ahead = await countCommits(to.gitStore, `${await fetchBase(link, place, tip)}..${tip}`);
  if (ahead === 0 && !hasWorkComing) throw nothingToPropose(to.name, place.base);
  if (trunks.includes(to.name)) {
    const branch = await makeBranch(link, tip);
    if (ahead > 0)
      scope.warn(
        `${to.name} is ${plural(ahead, "commit")} ahead of ${place.base} in ${place.repo}. The new target, ${branch}, starts with that work`,
      );
    await retarget(link, branch);
  }
  const branch = link.to.name;
  const fields = { ...place, branch, isOwnBranch: Number(branch.startsWith(OWN_TARGETS)) };
  return store.write(() => {
    store.run("DELETE FROM pulls WHERE workstream_id = ?", workstream.id);
    return store.insert<PullRow>("pulls", {
      ...fields,
      workstreamId: workstream.id,
      remote: remote.name,
      forge: forge.key,
    });
  });
}

/** Settles where the pull request goes, and makes sure that the target is a branch that may be pushed. The caller holds the lock. */
export async function preparePull(
  scope: Scope,
  options: PullOptions,
  hasWorkComing: boolean,
): Promise<{ link: Link; row: PullRow }> {
  // Another call may have changed the target while this one waited for the lock.
  scope.workstream = findWorkstream(scope, scope.workstream.name);
  const connection = await connect(scope, options);
  const { link, place, trunks } = connection;
  const kept = await rowToKeep(connection);
  if (kept && trunks.includes(kept.branch))
    throw usageError(
      `${kept.branch} is the target, so it cannot be the base`,
      step("name another", "mu pr --base <branch>"),
    );
  const row = kept ?? (await startRow(connection, hasWorkComing));
  if (row.base !== place.base) {
    await fetchBase(link, place, await tipOf(link.to));
    if (row.number !== null) await link.forge.edit(await link.forge.read(row.repo, row.number), { base: place.base });
  }
  const draft = options.draft ? { keepsDraft: 1, wantedDraft: null } : {};
  return {
    link,
    row: changePull(scope, row, { ...draft, base: place.base, remote: link.remote.name, forge: link.forge.key }),
  };
}
