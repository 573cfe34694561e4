import { MusterError, step } from "../base/errors";
import { shellLine } from "../base/shell";
import { listSome, plural } from "../base/text";
import { PassingFailure } from "../forges/failure";
import { logEvent } from "../journal/act";
import { tipOf } from "../landing/destination";
import { withLandingLock } from "../landing/landing-lock";
import { finishAbandoned } from "../landing/verdict";
import { changedFiles, commitTree, countCommits, isAncestor } from "../vcs/git";
import { mergeCommits, tipAt } from "../vcs/merge";
import { holdCommits } from "../workspaces/held-commits";
import { rebaseOnto } from "../workspaces/rebase";
import { isPaused, refuseIfPaused } from "../workstreams/pause";
import type { PullRow } from "../workstreams/stored-pull";
import { changePull, type Link } from "./connect";
import { makeBranch, retarget } from "./prepare";
import { fetchCommit, listBranches, pushCommit } from "./remote";
import { decideExchange, type Standing } from "./rules/exchange";

export interface Exchanged {
  row: PullRow;
  /** The remote branch's tip, which is the target's too unless there are `conflicts`. */
  head: string;
  conflicts?: string[];
  changed: boolean;
}

async function readStanding({ to: { gitStore } }: Link, row: PullRow, tip: string, theirs: string): Promise<Standing> {
  const has = (newer: string, older: string): Promise<boolean> => isAncestor(gitStore, older, newer);
  return {
    isOnRemote: true,
    isOwnBranch: row.isOwnBranch === 1,
    targetHasRemote: await has(tip, theirs),
    remoteHasTarget: await has(theirs, tip),
    lastShared: row.head
      ? { isOnTarget: await has(tip, row.head), isOnRemote: await has(theirs, row.head) }
      : undefined,
  };
}

/** People's commits are on the pull request already, so they pass no gate. Gives what is in the way, if anything is. */
function moveTarget({ scope, to }: Link, from: string, next: string): Promise<string | undefined> {
  return withLandingLock(scope, async () => {
    // A run waits a pause out.
    if (scope.isRun && isPaused(scope)) throw new PassingFailure(`${scope.workstream.name} is paused`);
    refuseIfPaused(scope, "it takes in no commits");
    await finishAbandoned(scope);
    const move = await to.target.move(to.project, to.name, from, next, await changedFiles(to.gitStore, from, next));
    if (move === "raced") throw new PassingFailure(`${to.name} moved while commits were being taken in`);
    if (move === "moved") return undefined;
    return move.files.length > 0 ? `${move.why}: ${listSome(move.files)}` : move.why;
  });
}

async function takeIn(link: Link, tip: string, theirs: string, next: string): Promise<void> {
  const { scope, to, remote } = link;
  const commits = plural(await countCommits(to.gitStore, `${tip}..${theirs}`), "commit");
  const obstacle = await moveTarget(link, tip, next);
  if (obstacle)
    throw new MusterError(
      "PullRequestError",
      `${to.name} cannot take in ${commits} from ${remote.name}, because ${obstacle}`,
      [step("commit, stash or move what is in the way, and then", "mu pr")],
    );
  logEvent(scope, "pr.took_in", `Took in ${commits} from ${remote.name}`, { branch: to.name, commit: theirs });
}

/** Follows a force-push that lost nothing, such as a rebase or a squash, and gives the target's new tip. */
async function followRewrite(link: Link, shared: string, tip: string, theirs: string): Promise<string> {
  const { scope, to, remote } = link;
  const { gitStore, name, isSigned } = to;
  const onto = await tipAt(gitStore, theirs);
  const merged = await mergeCommits(gitStore, theirs, shared);
  const hasLostNothing = !merged.conflicts && merged.tree === onto.tree;
  const rest = hasLostNothing && (await rebaseOnto(gitStore, { base: shared, commit: tip }, onto, { isSigned }));
  await holdCommits(scope, gitStore, [
    ["base", tip],
    ["base", theirs],
  ]);
  if (rest && !rest.conflicts && !(await moveTarget(link, tip, rest.tip.id))) {
    const words = `Followed a force-push to ${name}, which was at ${tip.slice(0, 8)}`;
    logEvent(scope, "pr.took_in", words, { branch: name, commit: theirs });
    return rest.tip.id;
  }
  const adopt = await to.target.adviseRebase(to.project, name, { base: shared, tip, onto: theirs });
  throw new MusterError(
    "PullRequestError",
    `Someone has force-pushed ${name} on ${remote.name}, ${hasLostNothing ? "and mu cannot move the target there" : "and it no longer has all that mu pushed"}. Nothing was changed`,
    [
      step("see how it differs", shellLine(["git", "diff", shared, theirs])),
      step("go on from theirs", `${adopt} && mu pr`),
    ],
  );
}

const rewrittenHere = ({ to, remote }: Link, theirs: string): MusterError =>
  new MusterError("PullRequestError", `${to.name} has been rewritten since it was pushed, and mu never force-pushes`, [
    step(
      "push it yourself, and go on",
      `${shellLine(["git", "push", `--force-with-lease=${to.name}:${theirs}`, remote.name, to.name])} && mu pr`,
    ),
  ]);

export const mergeMessage = (from: string, into: string): string => `Merge ${from} into ${into}`;

/** Brings the target and the remote's branch to the same commit, unless they conflict. */
export async function exchangeCommits(link: Link, row: PullRow, tip: string): Promise<Exchanged> {
  const { scope, to, remote } = link;
  const { gitStore, name, isSigned } = to;
  const theirs = (await listBranches(gitStore, remote.source, name)).get(name);
  let next = tip;
  if (theirs) {
    await fetchCommit(gitStore, remote.source, name, theirs);
    const exchange = decideExchange(await readStanding(link, row, tip, theirs));
    if (exchange === "rewritten here") throw rewrittenHere(link, theirs);
    if (exchange === "rewritten there") next = await followRewrite(link, row.head ?? tip, tip, theirs);
    if (exchange === "rename") {
      const branch = await makeBranch(link, tip);
      await retarget(link, branch);
      return exchangeCommits(link, changePull(scope, row, { branch }), await tipOf(link.to));
    }
    if (exchange === "take in") next = theirs;
    if (exchange === "merge") {
      const merged = await mergeCommits(gitStore, tip, theirs);
      if (merged.conflicts) return { row, head: theirs, conflicts: merged.conflicts, changed: false };
      const message = mergeMessage(`${remote.name}/${name}`, name);
      next = await commitTree(gitStore, { tree: merged.tree, parents: [tip, theirs], message, isSigned });
    }
    if (exchange === "take in" || exchange === "merge") await takeIn(link, tip, theirs, next);
  }
  if (next !== theirs) {
    await pushCommit(gitStore, remote, next, name);
    logEvent(scope, "pr.pushed", `Pushed ${name} to ${remote.name}, at ${next.slice(0, 8)}`, {
      branch: name,
      commit: next,
    });
  }
  const moved = next === row.head ? {} : ({ head: next, headAt: scope.now(), checks: "pending" } as const);
  return { row: changePull(scope, row, moved), head: next, changed: next !== theirs || next !== tip };
}
