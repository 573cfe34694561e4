import { excerpt, formatDuration, listSome, plural } from "../../base/text";
import { describeRedTarget } from "../../reports/landing-queue";
import { besideTasks } from "../../reports/report/report";
import { describeTokens, SHORT, sectionForPerson, sectionOfFlagged } from "../../reports/report/sections";
import type { RunSummary } from "../../run/summary";
import { formatSteps, lines } from "../output";
import { describePull } from "./pull";
import { describeSection } from "./report";

const ENDINGS: Record<RunSummary["outcome"], string> = {
  done: "Done",
  in_progress: "One round is done, and the agents are working",
  needs_person: "What is left needs a person",
  timed_out: "Time ran out. The agents are still working",
  interrupted: "Stopped. The agents are still working",
};

const describeUnchanged = ({ name, evidence }: RunSummary["unchanged"][number]): string =>
  `Closed with no change: ${name}: ${excerpt(evidence ?? "it gave no evidence", 200)}`;

/** The report in short: what needs a person as it is there, and of the rest only the names. */
export function describeRun(summary: RunSummary): string {
  const { outcome, counts, seconds, tokens, landed, unchanged, toLookAt: tasks } = summary;
  const forPerson = sectionForPerson({ attention: besideTasks(summary.attention, tasks), tasks }, SHORT);
  const entries = forPerson.flatMap((each) => each.entries);
  const shownCommands = new Set(entries.flatMap(({ steps }) => steps.map(({ command }) => command)));
  const unlanded = summary.unlanded.filter((name) => !entries.some((entry) => entry.name === name));
  const inReview = unlanded.filter((name) => summary.inReview.includes(name));
  const approved = unlanded.filter((name) => !summary.inReview.includes(name));
  const flagged = sectionOfFlagged(tasks, SHORT);
  const cost = `${formatDuration(seconds * 1000)}${tokens === null ? "" : `, with ${describeTokens(tokens)}`}`;
  return lines(
    summary.redTarget && `\n${describeRedTarget(summary.redTarget)}`,
    `\n${ENDINGS[outcome]}: ${counts.closed} of ${plural(counts.tasks, "task")} closed, in ${cost}`,
    summary.isOverBudget && "--max-tokens was reached, so no more work was started",
    summary.isGateFlaky &&
      "The gate is flaky: it both failed and passed on the same files. --gate-retries gives a failure another run",
    ...forPerson.flatMap((each) => [describeSection(each), ""]),
    landed.length > 0 && `Landed: ${listSome(landed, 20)}`,
    approved.length > 0 && `Waiting to land: ${listSome(approved, 20)}`,
    inReview.length > 0 && `Waiting for approval: ${listSome(inReview, 20)}`,
    ...unchanged.slice(0, 20).map(describeUnchanged),
    unchanged.length > 20 && `and ${unchanged.length - 20} more with no change`,
    ...flagged.flatMap((each) => [describeSection(each), ""]),
    summary.pullRequest && describePull(summary.pullRequest),
    ...formatSteps(summary.nextSteps.filter(({ command }) => !shownCommands.has(command))),
  );
}
