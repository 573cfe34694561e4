import { exitCodeOf } from "../../base/errors";
import { quote } from "../../base/shell";
import { excerpt, formatDuration, listSome, plural } from "../../base/text";
import type { CREW, SKILL } from "../../operations/catalog";
import { describeRedTarget } from "../../reports/landing-queue";
import type { DetachedRun } from "../../run/detach";
import type { RunSummary } from "../../run/summary";
import { describeRestart, describeSending, exitCodeOfSending } from "../describe/agent";
import { describePreview } from "../describe/preview";
import { formatSteps, lines } from "../output";
import { openDisplay } from "../progress";
import type { Views } from "../verb";

const ENDINGS: Record<RunSummary["outcome"], { words: string; exitCode: number }> = {
  done: { words: "Done", exitCode: 0 },
  in_progress: { words: "One round is done, and the agents are working", exitCode: 0 },
  needs_person: { words: "What is left needs a person", exitCode: exitCodeOf("StalledError") },
  timed_out: { words: "Time ran out. The agents are still working", exitCode: exitCodeOf("TimeoutError") },
  interrupted: { words: "Stopped. The agents are still working", exitCode: exitCodeOf("InterruptedError") },
};

function describeRun(summary: RunSummary): string {
  const { outcome, counts, seconds, tokens, landed, failed, unlanded, unchanged, isOverBudget, nextSteps } = summary;
  const { inReview, flagged } = summary;
  const approved = unlanded.filter((name) => !inReview.includes(name));
  const describeUnchanged = ({ name, evidence }: RunSummary["unchanged"][number]): string =>
    `Closed with no change: ${name}: ${excerpt(evidence ?? "it gave no evidence", 200)}`;
  return lines(
    summary.redTarget && `\n${describeRedTarget(summary.redTarget)}`,
    `\n${ENDINGS[outcome].words}: ${counts.closed} of ${plural(counts.tasks, "task")} closed, in ${formatDuration(seconds * 1000)}. Tokens: ${tokens?.toLocaleString("en") ?? "unknown"}`,
    isOverBudget && "--max-tokens was reached, so no more work was started",
    summary.isGateFlaky &&
      "The gate is flaky: it both failed and passed on the same files. --gate-retries gives a failure another run",
    landed.length > 0 && `Landed: ${listSome(landed, 20)}`,
    approved.length > 0 && `Waiting to land: ${listSome(approved, 20)}`,
    inReview.length > 0 && `Waiting for approval: ${listSome(inReview, 20)}`,
    ...flagged.flatMap(({ name, flags }) => flags.map(({ message }) => `Flagged: ${name} ${message}`)),
    ...unchanged.slice(0, 20).map(describeUnchanged),
    unchanged.length > 20 && `and ${unchanged.length - 20} more with no change`,
    ...failed.map(({ name, attempts, reason }) => `Failed: ${name}, after ${plural(attempts, "attempt")}: ${reason}`),
    ...formatSteps(nextSteps),
  );
}

const describeDetached = ({ session, window, nextSteps }: DetachedRun): string =>
  lines(`The run goes on in the window ${window} of the tmux session ${session}`, ...formatSteps(nextSteps));

export default {
  "skill install": ({ items }) =>
    items
      .map(({ path, clis, changed }) => `${changed ? "Wrote" : "Already at"} ${path}, for ${clis.join(", ")}`)
      .join("\n"),
  dispatch: {
    print: ({ task, agent, changed, message }) =>
      lines(
        `${agent.name} ${changed ? "is now" : "is already"} working on ${task.name}: ${task.title}`,
        message && !/^(delivered|sent)$/.test(message.outcome) && describeSending(message),
      ),
    exitCode: ({ message }) => exitCodeOfSending(message),
  },
  plan: {
    print: (written, { out = "plan.md" }) =>
      lines(
        describePreview(written),
        `\nWrote ${out}`,
        ...formatSteps([{ intent: "read it, and then run it", command: `mu run ${quote(out)}` }]),
      ),
    warnings: ({ warnings }) => warnings,
  },
  run: {
    print(result) {
      if ("width" in result) return describePreview(result);
      return "paneId" in result ? describeDetached(result) : describeRun(result);
    },
    warnings: (result) => ("width" in result ? result.warnings : []),
    exitCode: (result) => ("outcome" in result ? ENDINGS[result.outcome].exitCode : 0),
    async around(invocation, { dryRun }, proceed) {
      if (dryRun) return proceed(invocation);
      const display = await openDisplay(invocation.json, invocation.warn);
      return proceed({ ...invocation, warn: display.warn, listener: display }).finally(display.close);
    },
  },
  pause: ({ changed, interrupted, stillBusy }) =>
    lines(
      `${changed ? "Paused" : "Already paused"}. Nothing is handed out, typed or landed until: mu resume`,
      interrupted.length > 0 && `Interrupted: ${listSome(interrupted, 20)}`,
      stillBusy.length > 0 && `Did not stop: ${listSome(stillBusy, 20)}. To end what one runs: mu agent kick <name>`,
    ),
  resume: {
    print: ({ items, failed, endedRests, wasPaused }) =>
      lines(
        wasPaused && "The pause is over",
        ...endedRests.map((account) => `${account} rests no longer`),
        ...items.map(describeRestart),
        ...failed.map(({ name, message }) => `${name} is still dead. ${message}`),
      ) || "No agent has died",
    exitCode: ({ failed }) => (failed.length > 0 ? exitCodeOf("AgentDiedOnSpawnError") : 0),
  },
} satisfies Views<typeof CREW & typeof SKILL>;
