import { type NextStep, step } from "../base/errors";
import { quote } from "../base/shell";
import { listSome, plural } from "../base/text";
import type { Scope } from "../context/context";
import type { Check, PullRequest } from "../forges/forge";
import { logEvent } from "../journal/act";
import { tipOf } from "../landing/destination";
import { countCommits, isAncestor } from "../vcs/git";
import { collisions } from "../vcs/merge";
import { refuseRunAgent } from "../workstreams/run-agents";
import { CHECKS_WORDS, type PullRow } from "../workstreams/stored-pull";
import { addTaskFor } from "./add-tasks";
import { answerComments } from "./answer";
import { changePull, type Link } from "./connect";
import { type Exchanged, exchangeCommits } from "./exchange";
import { itemsOf, settle } from "./items";
import { FEW_TRIES, patiently } from "./patience";
import { fetchBase, nothingToPropose, preparePull, withPullLock } from "./prepare";
import { publish } from "./publish";
import { expectedAfter, hasFailed, judgeChecks } from "./rules/checks";
import { countIgnored, type Need, needsIn, needsOfChecks, sortNeeds } from "./rules/needs";
import type { PullOptions, PullStatus } from "./status";

/** What an update has done. It is kept across tries, since a second try finds those things done. */
export type Deeds = Pick<PullStatus, "added" | "answered" | "changed">;
export const noDeeds = (): Deeds => ({ added: [], answered: [], changed: false });

function statusOf(
  { branch, base, checks }: PullRow,
  { url, number, state, isDraft }: PullRequest,
  deeds: Deeds,
): PullStatus {
  const nothingWrong = { failedChecks: [], ignoredComments: 0, stuck: [], nextSteps: [] };
  return { url, number, state, isDraft, branch, base, checks, ...nothingWrong, ...deeds };
}

/** Reads the pull request, and records what people have made of it. */
export async function readPull(
  { scope, forge }: Link,
  row: PullRow,
  number: number,
): Promise<{ row: PullRow; pull: PullRequest }> {
  const pull = await forge.read(row.repo, number);
  const { state, url, base } = pull;
  const done = state === "open" ? "reopened" : state;
  if (state !== row.state) logEvent(scope, `pr.${done}`, `The pull request was ${done}: ${url}`, { number, url });
  return { pull, row: changePull(scope, row, { state, url, base }) };
}

export const stepsAfterEnd = ({ state, base }: PullRequest): NextStep[] => [
  ...(state === "closed" ? [step("reopen it there, and then", "mu run --pr")] : []),
  step(`for another, bring your ${base} up to date, and then`, `mu run --pr --target ${quote(base)}`),
  step("or clean up", "mu workstream destroy --yes"),
];

async function statusOfEnded({ to }: Link, row: PullRow, pull: PullRequest, deeds: Deeds): Promise<PullStatus> {
  const pushed = [pull.head, row.head ?? pull.head].map((commit) => `^${commit}`);
  const left = await countCommits(to.gitStore, "--ignore-missing", await tipOf(to), ...pushed);
  const stuck = [
    ...(pull.state === "closed" ? ["It was closed without being merged"] : []),
    ...(left > 0 ? [`${to.name} has ${plural(left, "commit")} that never reached it`] : []),
  ];
  return { ...statusOf(row, pull, deeds), stuck, nextSteps: stepsAfterEnd(pull) };
}

/** mu merges in memory, and does not ask the forge, whose answer is null or stale for a while after each push. */
async function needsOfMerging(
  { to, remote }: Link,
  { row, head, conflicts }: Exchanged,
  baseTip: string,
): Promise<Need[]> {
  if (conflicts)
    return [{ kind: "merge", subject: "branch", version: head, from: `${remote.name}/${row.branch}`, conflicts }];
  const withBase = await collisions(to.gitStore, head, baseTip);
  return withBase ? [{ kind: "merge", subject: "base", version: baseTip, from: row.base, conflicts: withBase }] : [];
}

function recordChecks(
  scope: Scope,
  row: PullRow,
  { number, url }: PullRequest,
  commit: string,
  checks: Check[],
): PullRow {
  const [expected, ageMs] = [JSON.parse(row.checkNames), scope.now() - row.headAt];
  const state = judgeChecks(checks, expected, ageMs);
  const hasPassed = (name: string): boolean => {
    const own = checks.filter((check) => check.name === name);
    return own.length > 0 && own.every((check) => check.state === "passed");
  };
  for (const item of itemsOf(scope, row))
    if (item.kind === "check" && !item.isSettled && hasPassed(item.subject)) settle(scope, item);
  if (state !== row.checks)
    logEvent(scope, "pr.checked", `The pull request ${CHECKS_WORDS[state]}`, { number, url, commit, checks: state });
  return changePull(scope, row, { checks: state, checkNames: JSON.stringify(expectedAfter(checks, expected, ageMs)) });
}

function stuckOnStopped(row: PullRow, checks: Check[]): string[] {
  const stopped = checks.filter(({ state }) => state === "stopped").map(({ name }) => name);
  const isOnlyCause = row.checks === "failed" && !checks.some(({ state }) => state === "failed");
  return isOnlyCause ? [`These checks were cancelled, or wait for someone's consent: ${listSome(stopped)}`] : [];
}

function stepsAfter(stuck: string[], hasWork: boolean): NextStep[] {
  if (stuck.length > 0)
    return [step("mend that, and then", "mu run --pr"), step("or add a task for it", "mu task add --title <title>")];
  return [
    hasWork
      ? step("have agents mend it", "mu run --pr")
      : step("answer reviews until it is merged", "mu run --pr --follow"),
  ];
}

/**
 * One update: commits go both ways, the description is rewritten, comments are answered, and tasks are added. Any step
 * may be the last, and the next update goes on from there. Undefined when there is nothing to propose. The caller holds the lock.
 */
export async function updatePull(
  link: Link,
  stored: PullRow,
  mostAttempts: number,
  deeds: Deeds,
): Promise<PullStatus | undefined> {
  const { scope, forge } = link;
  const known = stored.number === null ? { row: stored, pull: undefined } : await readPull(link, stored, stored.number);
  if (known.pull && known.pull.state !== "open") return statusOfEnded(link, known.row, known.pull, deeds);
  const tip = await tipOf(link.to);
  const baseTip = await fetchBase(link, known.row, tip);
  if (!known.pull && (await isAncestor(link.to.gitStore, tip, baseTip))) return undefined;

  const exchanged = await exchangeCommits(link, known.row, tip);
  const { head } = exchanged;
  deeds.changed ||= exchanged.changed;
  const { pull, ...published } = await publish(link, exchanged.row, known.pull, baseTip);
  deeds.changed ||= published.changed;

  const checks = await forge.checks(pull.repo, head);
  const row = recordChecks(scope, published.row, pull, head, checks);
  const discussion = await forge.discussion(pull);
  deeds.answered.push(...(await answerComments(link, pull, { items: itemsOf(scope, row), discussion, head })));

  // A check that failed on a head which is about to be replaced may pass on the next.
  const isCurrent = head === (await tipOf(link.to));
  const needs = [
    ...(await needsOfMerging(link, exchanged, baseTip)),
    ...(isCurrent ? needsOfChecks(checks, head) : []),
    ...needsIn(discussion),
  ];
  const sorted = sortNeeds(needs, itemsOf(scope, row), mostAttempts);
  for (const need of sorted.toAdd) deeds.added.push(await addTaskFor(link, row, need));
  deeds.changed ||= deeds.added.length + deeds.answered.length > 0;
  // The description lists the new tasks at once, so that the next call finds nothing to change.
  if (sorted.toAdd.length > 0) await publish(link, row, pull, baseTip);
  const stuck = [...sorted.stuck, ...stuckOnStopped(row, checks)];
  return {
    ...statusOf(row, pull, deeds),
    failedChecks: [...new Set(checks.filter(hasFailed).map(({ name }) => name))],
    ignoredComments: countIgnored(discussion),
    stuck,
    nextSteps: stepsAfter(
      stuck,
      itemsOf(scope, row).some(({ isUnderWay }) => isUnderWay),
    ),
  };
}

/** `mu pr`. A person who asks for it gets a task for a failed check, however many it has had. */
export async function updatePullOnce(scope: Scope, options: PullOptions): Promise<PullStatus> {
  refuseRunAgent(scope, "push or open a pull request");
  const deeds = noDeeds();
  return patiently(scope, FEW_TRIES, () =>
    withPullLock(scope, async () => {
      const { link, row } = await preparePull(scope, options, false);
      const status = await updatePull(link, row, Infinity, deeds);
      if (!status) throw nothingToPropose(row.branch, row.base);
      return status;
    }),
  );
}
