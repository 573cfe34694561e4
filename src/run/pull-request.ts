import { MusterError } from "../base/errors";
import { randomToken } from "../base/text";
import type { Scope } from "../context/context";
import { afterCommit } from "../crew/after-commit";
import { logEvent } from "../journal/act";
import type { RunOutcome } from "../journal/events";
import { hasNewsBesidesPull, latestSeq } from "../journal/log";
import { tipOf } from "../landing/destination";
import type { Link } from "../pulls/connect";
import { FEW_TRIES, patiently, pollMs } from "../pulls/patience";
import { preparePull, withPullLock } from "../pulls/prepare";
import { pushCommit } from "../pulls/remote";
import { decideEnding, gapAfter } from "../pulls/rules/ending";
import type { PullStatus } from "../pulls/status";
import { noDeeds, readPull, stepsAfterEnd, updatePull } from "../pulls/update";
import { watchCommits } from "../store/commit-signal";
import { OWN_TARGETS } from "../vcs/backend";
import { collisions } from "../vcs/merge";
import { isPaused } from "../workstreams/pause";
import { findWorkstream } from "../workstreams/scope";
import { storedPull } from "../workstreams/stored-pull";
import { isFinished } from "./read-round";
import type { Run } from "./run-state";

/** Before any agent starts: checks all that the pull request will need, and gives a sentence about it. */
export function prepareForPull({ scope, options }: Run): Promise<string> {
  const hasWork = !isFinished(scope);
  return patiently(scope, FEW_TRIES, () =>
    withPullLock(scope, async () => {
      const { link, row } = await preparePull(scope, options.pull ?? {}, hasWork);
      const { pull } = row.number === null ? {} : await readPull(link, row, row.number);
      if (pull && pull.state !== "open" && hasWork) {
        const message = `The pull request ${pull.url} is ${pull.state}, so more work would not reach it`;
        throw new MusterError("PullRequestError", message, stepsAfterEnd(pull));
      }
      const [{ gitStore }, tip] = [link.to, await tipOf(link.to)];
      // These two change nothing. They fail if git is too old to merge in memory, or may not push.
      await collisions(gitStore, tip, tip);
      await pushCommit(gitStore, link.remote, tip, OWN_TARGETS + randomToken(), { isTrial: true });
      return pull
        ? `The work goes to the pull request ${pull.url}`
        : `The work goes from ${row.branch} to ${row.base} of ${row.repo}, in a pull request`;
    }),
  );
}

/** Keeps one run's pull request up to date, however long the forge is away. */
class Updater {
  private link: Link | undefined;
  private readonly run: Run;

  constructor(run: Run) {
    this.run = run;
  }

  async update(): Promise<PullStatus | undefined> {
    const { run } = this;
    const { scope } = run;
    const deeds = noDeeds();
    const status = await patiently(scope, Infinity, () =>
      withPullLock(scope, async () => {
        scope.workstream = findWorkstream(scope, scope.workstream.name);
        let row = storedPull(scope);
        const { to, remote } = this.link ?? {};
        if (!this.link || !row || to?.name !== scope.workstream.target || remote?.name !== row.remote)
          ({ link: this.link, row } = await preparePull(scope, {}, true));
        return updatePull(this.link, row, run.mostAttempts, deeds);
      }),
    );
    for (const why of status?.state === "open" ? status.stuck : [])
      if (status && !run.pull?.stuck.includes(why))
        logEvent(scope, "pr.stuck", why, { number: status.number, url: status.url, why });
    run.pull = status;
    await afterCommit(scope);
    return status;
  }
}

/** Waits for news, or until the time is up. A pause holds the wait open. */
async function waitForNews(scope: Scope, since: number, forMs: number): Promise<void> {
  const dueAt = Date.now() + forMs;
  const everyMs = (): number => (isPaused(scope) ? 60_000 : dueAt - Date.now());
  for await (const _ of watchCommits(scope.store.path, { everyMs, signal: scope.signal }))
    if (!isPaused(scope) && (hasNewsBesidesPull(scope, since) || Date.now() >= dueAt)) return;
}

/** Takes turns between `work`, which drives the tasks as far as they go, and updates of the pull request. */
export async function workUntilGreen(
  run: Run,
  work: () => Promise<RunOutcome>,
  tellEvents: () => void,
): Promise<RunOutcome> {
  const { scope, options } = run;
  const updater = new Updater(run);
  let outcome = await work();
  let [quietLooks, greenHead] = [0, ""];
  for (;;) {
    const since = latestSeq(scope);
    const status = await updater.update();
    tellEvents();
    if (!status) scope.warn("No pull request was opened, since the target has nothing that the base lacks");
    if (options.once) return status?.added.length ? "in_progress" : outcome;
    const head = storedPull(scope)?.head ?? "";
    // A person may have added a task, or landed one, while the forge was being asked.
    const isStale = status?.state === "open" && hasNewsBesidesPull(scope, since);
    const look = {
      status,
      isFinished: isFinished(scope),
      follows: options.follow ?? false,
      wasGreen: greenHead === head,
    };
    const next = isStale ? "work" : decideEnding(look);
    if (next === "done" || next === "needs_person") return next;
    const isNewlyGreen = status?.checks === "passed" && greenHead !== head;
    quietLooks = status?.changed || isNewlyGreen ? 0 : quietLooks + 1;
    greenHead = status?.checks === "passed" ? head : "";
    if (next === "wait") await waitForNews(scope, since, gapAfter(quietLooks, pollMs(scope)));
    if (next === "work" || hasNewsBesidesPull(scope, since)) outcome = await work();
  }
}
