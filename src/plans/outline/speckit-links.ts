import type { Line } from "../markdown-lines";
import type { PlanTask } from "../plan";
import { neededIn } from "./dependencies";
import { speckitNumber } from "./detect";
import type { Draft } from "./draft";
import { dropRepeatedLinks, Numbering } from "./order";
import type { Block, Heading } from "./outline";

export interface Phase {
  heading: Heading;
  task: PlanTask;
  /** Its T001, T002 and so on. */
  entries: Block[];
  /** The user stories that it builds, as US1. None for setup, foundation and polish. */
  stories: string[];
}

export const STORY = /\b(?:user story |story |US ?)(\d+)/gi;
const MENTION = /\b(?:(?:user story |story |US ?)(\d+)|phase (\d+(?:\.\d+)?)|(T\d{2,6}[a-z]?))\b/gi;

function mentionsIn(text: string): string[] {
  return [...text.matchAll(MENTION)].map(([, story, phase, entry = ""]) => {
    if (story) return `US${story}`;
    return phase ? `Phase ${phase}` : entry;
  });
}

/** Stories wait for the shared phase before them and not for each other. A shared phase waits for all before it. */
function linkInOrder(phases: Phase[]): void {
  const isOpen = ({ status }: PlanTask): boolean => status === "OPEN";
  let shared: PlanTask[] = [];
  let stories: PlanTask[] = [];
  // A closed phase holds nobody up, so what is open before it must still be waited for.
  let passedOver: PlanTask[] = [];
  for (const phase of phases) {
    const { task } = phase;
    task.after = [...shared];
    if (phase.stories.length > 0) {
      stories.push(task);
      continue;
    }
    task.after = task.after.concat(stories, isOpen(task) ? passedOver : []);
    if (isOpen(task)) [shared, passedOver] = [[task], []];
    else {
      shared = [task, ...shared.filter(isOpen)];
      for (const story of stories.filter(isOpen)) passedOver.push(story);
    }
    stories = [];
  }
}

function numberPhases({ plan, outline }: Draft, phases: Phase[]): Numbering {
  const numbering = new Numbering(plan.warnings);
  for (const { heading, task, entries, stories } of phases) {
    if (heading.title.label) numbering.add(`Phase ${heading.title.label.number}`, task);
    for (const entry of entries) numbering.add(speckitNumber(entry) ?? "", task, outline.lines[entry.start]?.number);
    for (const story of stories) {
      // A story may take several phases, each building on the last.
      const earlier = numbering.get(story);
      if (earlier && earlier !== task) task.after.push(earlier);
      numbering.replace(story, task);
    }
  }
  return numbering;
}

export function linkPhases(draft: Draft, phases: Phase[]): void {
  linkInOrder(phases);
  const numbering = numberPhases(draft, phases);
  const linkNeeded = (task: PlanTask, text: string, { number }: Line): void => {
    for (const mention of mentionsIn(neededIn(text).join())) numbering.link(task, mention, number);
  };
  for (const { heading, task } of phases)
    for (const line of draft.bodyOf(heading))
      if (!line.isLiteral && /depend|依存|依赖/i.test(line.text)) linkNeeded(task, line.text, line);
  // The notes say "**User Story 2**: Depends on US1", or "US2 depends on US1".
  for (const line of draft.rest()) {
    const [, subject = "", rest = ""] =
      /^[\s\d.*+|-]*((?:user story |US ?|phase )\d+(?:\.\d+)?)(.*)/i.exec(line.text) ?? [];
    const task = numbering.get(mentionsIn(subject)[0] ?? "");
    if (task && !line.isLiteral) linkNeeded(task, rest, line);
  }
  dropRepeatedLinks(draft.plan.tasks);
}
