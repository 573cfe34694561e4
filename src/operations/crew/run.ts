import { step, usageError } from "../../base/errors";
import { plural } from "../../base/text";
import { describeFiles, importPlan } from "../../plans/import";
import type { PullOptions } from "../../pulls/status";
import { detachRun } from "../../run/detach";
import { checkHasVcs } from "../../run/opening";
import { type RunListener, runCrew } from "../../run/run";
import type { RunOptions } from "../../run/run-state";
import { guessSetup } from "../../workspaces/guess-setup";
import { ensureWorkstream } from "../../workstreams/ensure";
import { storeOperation } from "../operation";
import { count, duration, flag, shell } from "../options";
import { planOptions, withPreview } from "../task/import";
import { pullOptions } from "../work/pull-options";
import { settings } from "../workstream/options";

export const SILENT: RunListener = { say() {}, onEvent() {}, onProgress() {} };

type PullFlags = PullOptions & Pick<RunOptions, "pr" | "follow" | "once"> & { noPr?: boolean };

function readPullFlags({
  pr,
  follow,
  noPr,
  once,
  base,
  remote,
  draft,
  forge,
}: PullFlags): Pick<RunOptions, "pr" | "pull"> {
  const help = step("see the options", "mu run --help");
  const pull = { base, remote, draft, forge };
  const isWanted = pr || follow;
  if (isWanted && noPr) throw usageError("Give either --pr or --no-pr, not both", help);
  if (follow && once) throw usageError("Give either --follow or --once, not both", help);
  if (isWanted) return { pr: true, pull };
  const stray = Object.entries(pull).find(([, value]) => value)?.[0];
  if (stray) throw usageError(`--${stray} is about a pull request, so it needs --pr`, help);
  return { pr: noPr ? false : undefined };
}

const run = storeOperation("runs", {
  usage: "run [plan...]",
  summary: "Drive a plan, or the tasks that there are, to gated commits on the target",
  example: 'mu run plan.md --gate "npm test"',
  options: {
    agents: count("-n, --agents <count>", "the most agents at work at once (default: 3, or the crew's size)"),
    attempts: count("--attempts <count>", "how often to try a task before it waits for a person (default: 3)"),
    review: flag("--review", "leave the landing to mu land"),
    noReview: flag("--no-review", "land the work, though the run that was stopped had --review"),
    once: flag("--once", "land what waits, start what can start, and exit"),
    detach: flag("--detach", "go on in a window of the workstream's tmux session, and return once it has started"),
    timeout: duration("--timeout <time>", "stop after this long, with exit 5"),
    maxTokens: count("--max-tokens <count>", "start no more work once this run has used so many"),
    command: shell("--command <command>", "the program to start as each agent"),
    pr: flag("--pr", "end in a pull request, and mend it until its checks pass"),
    follow: flag("--follow", "the same, and go on answering it until it is merged or closed"),
    noPr: flag("--no-pr", "leave the pull request alone, though the run that was stopped had --pr"),
    ...pullOptions,
    ...planOptions,
    ...settings,
  },
  handlesInterrupt: true,
  async run(context, { plan: files = [], ...options }, { workstreamName, isAttended, listener = SILENT }) {
    if (options.review && options.noReview)
      throw usageError("Give either --review or --no-review, not both", step("see the options", "mu run --help"));
    const toPull = readPullFlags(options);
    const scope = await ensureWorkstream(context, workstreamName, options, { check: checkHasVcs, guessSetup });
    if (files.length > 0) {
      const { format, added, updated, warnings } = importPlan(scope, files, options);
      for (const warning of warnings) scope.warn(warning);
      listener.say(`Read ${describeFiles(files)}: ${plural(added, "task")} added, ${updated} updated (${format})`);
    }
    const given: RunOptions = {
      ...options,
      ...toPull,
      review: options.noReview ? false : options.review,
      hasChosenCli: options.cli !== undefined || options.crew?.every((seat) => !/^[:@]/.test(seat)),
      // At a terminal, the person whom a dialog needs is there.
      patienceMs: isAttended ? Infinity : undefined,
    };
    return options.detach ? detachRun(scope, given, listener.say) : runCrew(scope, given, listener);
  },
});

export const runPlan = withPreview("plan", run);
