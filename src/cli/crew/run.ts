import { exitCodeOf, MusterError, step } from "../../base/errors";
import { excerpt, formatDuration, listSome, plural } from "../../base/text";
import { describeFiles, importPlan } from "../../plans/import";
import { checkHasVcs } from "../../run/opening";
import { runCrew } from "../../run/run";
import type { RunOptions } from "../../run/run-state";
import type { RunSummary } from "../../run/summary";
import { guessSetup } from "../../workspaces/guess-setup";
import { ensureWorkstream } from "../../workstreams/ensure";
import { count, duration, flag, text } from "../options";
import { formatSteps, lines, terminal } from "../output";
import { readPlanFiles } from "../plan-files";
import { planOptions } from "../task/plan-options";
import { withPreview } from "../task/preview";
import { storeVerb } from "../verb";
import { settings } from "../workstream/shared";
import { openDisplay } from "./progress";

const ENDINGS: Record<RunSummary["outcome"], [string, number]> = {
  done: ["Done", 0],
  in_progress: ["One round is done, and the agents are working", 0],
  needs_person: ["What is left needs a person", exitCodeOf("StalledError")],
  timed_out: ["Time ran out. The agents are still working", exitCodeOf("TimeoutError")],
  interrupted: ["Stopped. The agents are still working", exitCodeOf("InterruptedError")],
};

const describe = ({
  outcome,
  counts,
  seconds,
  tokens,
  landed,
  failed,
  unlanded,
  unchanged,
  isOverBudget,
  nextSteps,
}: RunSummary): string =>
  lines(
    `\n${ENDINGS[outcome][0]}: ${counts.closed} of ${plural(counts.tasks, "task")} closed, in ${formatDuration(seconds * 1000)}. Tokens: ${tokens?.toLocaleString("en") ?? "unknown"}`,
    isOverBudget && "--max-tokens was reached, so no more work was started",
    landed.length > 0 && `Landed: ${listSome(landed, 20)}`,
    unlanded.length > 0 && `Waiting to land: ${listSome(unlanded, 20)}`,
    ...unchanged
      .slice(0, 20)
      .map(
        ({ name, evidence }) => `Closed with no change: ${name}: ${excerpt(evidence ?? "it gave no evidence", 200)}`,
      ),
    unchanged.length > 20 && `and ${unchanged.length - 20} more with no change`,
    ...failed.map(({ name, attempts, reason }) => `Failed: ${name}, after ${plural(attempts, "attempt")}: ${reason}`),
    ...formatSteps(nextSteps),
  );

const run = storeVerb({
  usage: "run [plan...]",
  summary: "Drive a plan, or the tasks that there are, to gated commits on the target",
  example: 'mu run plan.md --gate "npm test"',
  options: {
    agents: count("-n, --agents <count>", "the most agents at work at once (default: 3, or the crew's size)"),
    attempts: count("--attempts <count>", "how often to try a task before it waits for a person (default: 3)"),
    review: flag("--review", "leave the landing to mu land"),
    noReview: flag("--no-review", "land the work, though the run that was stopped had --review"),
    once: flag("--once", "land what waits, start what can start, and exit"),
    timeout: duration("--timeout <time>", "stop after this long, with exit 5"),
    maxTokens: count("--max-tokens <count>", "start no more work once this run has used so many"),
    command: text("--command <command>", "the program to start as each agent"),
    ...planOptions,
    ...settings,
  },
  handlesInterrupt: true,
  async run(context, [paths], options, { workstreamName, json }) {
    if (options.review && options.noReview)
      throw new MusterError("UsageError", "Give either --review or --no-review, not both", [
        step("see the options", "mu run --help"),
      ]);
    const files = readPlanFiles(paths);
    const display = await openDisplay(json, context.warn);
    try {
      const scope = await ensureWorkstream({ ...context, warn: display.warn }, workstreamName, options, {
        check: checkHasVcs,
        guessSetup,
      });
      if (files.length > 0) {
        const { format, added, updated, warnings } = importPlan(scope, files, options);
        for (const warning of warnings) scope.warn(warning);
        display.say(`Read ${describeFiles(files)}: ${plural(added, "task")} added, ${updated} updated (${format})`);
      }
      const given: RunOptions = {
        ...options,
        review: options.noReview ? false : options.review,
        hasChosenCli: options.cli !== undefined || options.crew !== undefined,
        // At a terminal, the person whom a dialog needs is there.
        patienceMs: terminal.isTerminal ? Infinity : undefined,
      };
      return await runCrew(scope, given, display);
    } finally {
      display.close();
    }
  },
  print: describe,
  exitCode: ({ outcome }) => ENDINGS[outcome][1],
});

export default withPreview(run);
