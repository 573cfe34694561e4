import { neededIn } from "../outline/dependencies";
import type { Draft } from "../outline/draft";
import { stepHeadings, stepItems } from "../outline/find-steps";
import { outlineFormat } from "../outline/format";
import { chain, dropRepeatedLinks, Numbering } from "../outline/order";
import type { Block, Heading } from "../outline/outline";
import { readTitle } from "../outline/titles";
import type { PlanTask } from "../plan";

const DEPENDS_LINE = /^\W{0,6}(?:depends on|dependencies|blocked by|after)\W{0,3}:/i;

/** Prose is one task, named by its title or else by its first line. */
function addWhole(draft: Draft): void {
  const { lines, headings } = draft.outline;
  // "Implementation Plan" names nothing, but "Plan: Faster search" does.
  const named = headings.find(({ level, topic, written }) => level === 1 && (!topic || /[:：]./.test(written)));
  const starts = new Set(headings.map(({ start }) => start));
  const first = lines.find(
    ({ text, isLiteral }, position) => !isLiteral && !starts.has(position) && /\p{L}/u.test(text),
  );
  const written = named?.written ?? first?.text.replace(/^[\s>*+-]+/, "") ?? headings[0]?.written;
  if (!written) return;
  const title = readTitle(written.replace(/^(?:implementation )?plan ?[:：–—-] */i, ""));
  const whole: Block = { written, title, start: 0, end: lines.length };
  const task = draft.add(whole, title.text, lines, named?.title.isDone ?? false);
  // A list of files in a whole document is rarely all that its work touches.
  task.fields.files = undefined;
}

/** The order already holds what a step says it depends on, but a number that names no earlier step is a slip to report. */
function checkNumbers(draft: Draft, tasks: Map<Block, PlanTask>): void {
  const numbers = [...tasks.keys()].map(({ title }) => title.label?.number);
  const startsAgain = numbers.indexOf("1") !== numbers.lastIndexOf("1");
  if (startsAgain || numbers.includes(undefined)) return;
  const numbering = new Numbering(draft.plan.warnings);
  for (const [{ title }, task] of tasks) numbering.add(title.label?.number ?? "", task);
  for (const [block, task] of tasks)
    for (const { text, number: line, isLiteral } of draft.bodyOf(block)) {
      if (isLiteral || !DEPENDS_LINE.test(text)) continue;
      for (const [, number = ""] of neededIn(text)
        .join()
        .matchAll(/(?:task|step)s? (\d+(?:\.\d+)*[a-z]?)/gi))
        numbering.link(task, number, line);
    }
  dropRepeatedLinks(draft.plan.tasks);
}

export const steps = outlineFormat("steps", 'a heading like "### Task 1: Title"', (draft) => {
  const headings = stepHeadings(draft.outline);
  const addHeading = (heading: Heading): [Block, PlanTask] => [heading, draft.addHeading(heading)];
  const tasks = headings.length > 0 ? new Map(headings.map(addHeading)) : draft.addItems(stepItems(draft.outline));
  if (tasks.size === 0) addWhole(draft);
  chain(draft.plan.tasks);
  checkNumbers(draft, tasks);
});
