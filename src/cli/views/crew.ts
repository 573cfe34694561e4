import { exitCodeOf } from "../../base/errors";
import { quote } from "../../base/shell";
import { listSome } from "../../base/text";
import type { CREW, SKILL } from "../../operations/catalog";
import type { DetachedRun } from "../../run/detach";
import type { RunSummary } from "../../run/summary";
import { describeRestart, describeSending, exitCodeOfSending } from "../describe/agent";
import { describePreview } from "../describe/preview";
import { describeRun } from "../describe/run";
import { formatSteps, lines } from "../output";
import { openDisplay } from "../progress";
import type { Views } from "../verb";

const EXIT_CODES: Record<RunSummary["outcome"], number> = {
  done: 0,
  in_progress: 0,
  needs_person: exitCodeOf("StalledError"),
  timed_out: exitCodeOf("TimeoutError"),
  interrupted: exitCodeOf("InterruptedError"),
};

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
    exitCode: (result) => ("outcome" in result ? EXIT_CODES[result.outcome] : 0),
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
