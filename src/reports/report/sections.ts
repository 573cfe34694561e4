import { type NextStep, step } from "../../base/errors";
import { excerpt, formatDuration, listSome, oneLine, plural } from "../../base/text";
import { VERDICT_WORDS } from "../../tasks/reviews";
import type { Attention } from "../attention";
import type { RedTarget } from "../landing-queue";
import type { Outcome } from "./outcome";
import type { LastRun, Report, TaskReport } from "./report";
import type { Standing } from "./standing";

// The report's words and their order, which the terminal, Markdown and the page each lay out in their own way.

export interface Entry {
  /** The task that it is about. */
  name?: string;
  title: string;
  /** A sentence each. */
  lines: string[];
  /** Output that is shown as it was written, after the first line. */
  quote?: string;
  steps: NextStep[];
}

export interface Section {
  kind: Outcome | "flagged";
  heading: string;
  /** It counts those that were left out too. */
  count: number;
  entries: Entry[];
}

export interface Limits {
  entries: number;
  quotedLines: number;
}

export const FULL: Limits = { entries: 50, quotedLines: 60 };
export const SHORT: Limits = { entries: 10, quotedLines: 12 };

export const OUTCOME_WORDS: Record<Outcome, string> = {
  landed: "landed",
  no_change: "closed with no change",
  needs_person: "left to a person",
  blocked: "blocked",
  waiting: "waiting to land",
  in_progress: "in progress",
  open: "open",
  dropped: "dropped",
};

const RUN_WORDS: Record<LastRun["outcome"], string> = {
  running: "A run has been going for",
  done: "The last run finished all its work in",
  in_progress: "The last run made one round, in",
  needs_person: "The last run did all that it could without a person, in",
  timed_out: "The last run ran out of time after",
  interrupted: "The last run was stopped after",
  killed: "The last run was cut short after",
};

export const describeTokens = (tokens: number): string => `${tokens.toLocaleString("en")} tokens`;

/** "5 tasks: 3 landed, 2 blocked" */
export function describeCounts({ counts }: Report): string {
  const outcomes = (Object.keys(OUTCOME_WORDS) as Outcome[]).filter((each) => counts[each] > 0);
  const parts = outcomes.map((each) => `${counts[each]} ${OUTCOME_WORDS[each]}`);
  return counts.tasks === 0 ? "No tasks yet" : `${plural(counts.tasks, "task")}: ${parts.join(", ")}`;
}

/** Empty when neither a run nor any tokens are known. */
export function describeCost({ lastRun, tokens }: Report): string {
  const run = lastRun && `${RUN_WORDS[lastRun.outcome]} ${formatDuration(lastRun.seconds * 1000)}.`;
  return [run, tokens !== null && `Agents have used ${describeTokens(tokens)}.`].filter(Boolean).join(" ");
}

/** "2 attempts, 3m, 12,000 tokens", with only what is known. */
export function describeEffort({ attempts, seconds, tokens }: TaskReport): string {
  const time = attempts > 0 ? [plural(attempts, "attempt"), formatDuration(seconds * 1000)] : [];
  return [...time, ...(tokens ? [describeTokens(tokens)] : [])].join(", ");
}

function quoteOf(text: string, { quotedLines }: Limits, whereIsTheRest: string): string {
  const lines = text
    .trimEnd()
    .split("\n")
    .map((line) => (line.length > 500 ? `${line.slice(0, 500)}…` : line));
  const rest = lines.length - quotedLines;
  return (rest > 1 ? [...lines.slice(0, quotedLines), `[${rest} more lines: ${whereIsTheRest}]`] : lines).join("\n");
}

function describeReviews({ reviews }: Standing): string[] {
  return reviews.map(
    ({ reviewer, verdict, text }) =>
      `Review: ${reviewer} ${VERDICT_WORDS[verdict]}${text && `: ${excerpt(text, 200)}`}`,
  );
}

/** A task with its reason and its commands. */
export function entryOf(task: Standing, limits: Limits, ...more: (string | false)[]): Entry {
  const { name, title, why, stuckBehind, nextSteps } = task;
  const [sentence = "", ...quoted] = (why ?? "").trim().split("\n");
  const stuck = stuckBehind.length > 0 && `Stuck behind it: ${listSome(stuckBehind)}`;
  return {
    name,
    title: oneLine(title),
    lines: [excerpt(sentence, 600), stuck, ...more].filter((line): line is string => Boolean(line)),
    quote: quoteOf(quoted.join("\n"), limits, `mu task show ${name}`) || undefined,
    steps: nextSteps,
  };
}

/** A task with all that is known of its work. */
export function fullEntryOf(task: TaskReport, limits: Limits): Entry {
  const { commits, files } = task;
  const ids = listSome(
    commits.map((id) => id.slice(0, 8)),
    5,
  );
  return entryOf(
    task,
    limits,
    commits.length > 0 && `${plural(commits.length, "commit")}: ${ids}`,
    files.length > 0 && `${plural(files.length, "file")}: ${listSome(files.map(oneLine), 5)}`,
    describeEffort(task),
    ...describeReviews(task),
  );
}

function sectionOf<Item>(
  kind: Section["kind"],
  heading: string,
  items: Item[],
  toEntry: (item: Item) => Entry,
  limits: Limits,
): Section[] {
  return items.length > 0
    ? [{ kind, heading, count: items.length, entries: items.slice(0, limits.entries).map(toEntry) }]
    : [];
}

function entryOfTarget({ name, commit, output, held }: RedTarget, limits: Limits): Entry {
  const holds =
    held.length > 0 ? `The work of ${listSome(held)} is held until it passes` : "No work can land until it passes";
  return {
    title: `${name} fails the gate by itself, at ${commit.slice(0, 8)}`,
    lines: [holds],
    quote: quoteOf(output, limits, "mu report --json") || undefined,
    steps: [step("if the gate itself is wrong", "mu workstream set --gate <command>")],
  };
}

/** A red target first, then whoever waits for an answer, and then the tasks, by how much each holds up. */
export function sectionForPerson<Task extends Standing>(
  { redTarget, attention, tasks }: { redTarget?: RedTarget | null; attention: Attention[]; tasks: Task[] },
  limits: Limits,
  toEntry: (task: Task, limits: Limits) => Entry = (task) => entryOf(task, limits),
): Section[] {
  const hasFailed = ({ outcome }: Standing): number => Number(outcome === "needs_person");
  const waiting = tasks
    .filter(({ waitsForPerson }) => waitsForPerson)
    .sort((a, b) => hasFailed(b) - hasFailed(a) || b.stuckBehind.length - a.stuckBehind.length);
  const entries = [
    ...(redTarget ? [entryOfTarget(redTarget, limits)] : []),
    ...attention.map(({ message, command }) => ({ title: message, lines: [], steps: [step("run", command)] })),
    ...waiting.map((task) => toEntry(task, limits)),
  ];
  return sectionOf("needs_person", "Needs a person", entries, (entry) => entry, limits);
}

export const isFlagged = ({ flags, heldBack }: Standing): boolean => flags.length + heldBack.length > 0;

export function sectionOfFlagged(tasks: Standing[], limits: Limits): Section[] {
  const toEntry = ({ name, title, flags, heldBack }: Standing): Entry => ({
    name,
    title: oneLine(title),
    lines: [
      ...flags.map(({ message }) => `It ${oneLine(message)}`),
      ...(heldBack.length > 0
        ? [`Held back, as likely keys or build output: ${listSome(heldBack.map(oneLine), 5)}`]
        : []),
    ],
    steps: [step("see its work", `mu diff ${name}`)],
  });
  return sectionOf("flagged", "Flagged", tasks.filter(isFlagged), toEntry, limits);
}

export function sectionsOf(report: Report, limits: Limits): Section[] {
  const of = (outcome: Outcome, heading: string): Section[] => {
    const tasks = report.tasks.filter((task) => task.outcome === outcome && !task.waitsForPerson);
    // Those that an agent had come before groups, and before the tasks that a plan had ticked already.
    const started = tasks.toSorted((a, b) => Number(b.attempts > 0) - Number(a.attempts > 0));
    return sectionOf(outcome, heading, started, (task) => fullEntryOf(task, limits), limits);
  };
  return [
    ...sectionForPerson(report, limits, fullEntryOf),
    ...of("landed", "Landed"),
    ...of("no_change", "Closed with no change"),
    ...sectionOfFlagged(report.tasks, limits),
    ...of("in_progress", "In progress"),
    ...of("waiting", "Waiting to land"),
    ...of("blocked", "Blocked"),
    ...of("open", "Open"),
    ...of("dropped", "Dropped"),
  ];
}
