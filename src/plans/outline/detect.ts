import { basename } from "node:path";
import { MAX_PLAN_TASKS } from "../../base/limits";
import { type Line, scanOf } from "../markdown-lines";
import { startsWithOwnKey } from "../markdown-task";
import type { Source } from "../plan";
import { hasBox, isInContext, outsideContext, pathTo } from "./blocks";
import { stepHeadings, stepItems } from "./find-steps";
import { type Block, type Heading, type Item, type Outline, outlineOf } from "./outline";

export type Name = "speckit" | "kiro" | "openspec" | "steps" | "todo" | "markdown";

export interface Guess {
  format: Name;
  /** Another format that the author may have meant. */
  otherwise?: Name;
}

const FEWEST_WORDS_OF_PROSE = 5;
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]{1,2}|[\p{L}\p{M}]+/gu;
const TODO_NAME = /(?<![a-z])(to[ _-]?dos?|backlog|roadmap)(?![a-z])/i;

/** spec-kit numbers its items T001, T002 and so on. */
export const speckitNumber = ({ title }: Block): string | undefined => /^\[?(T\d{2,6}[a-z]?)\b/.exec(title.text)?.[1];

const sectionsOf = ({ headings }: Outline): Heading[] => headings.filter(({ level }) => level === 2);

/** Our keys under a title settle it, and so do more `##` titles than a plan may have, which are best refused at once. */
function isPlainlyOurs(lines: Line[]): boolean {
  const titlesLike = (pattern: RegExp): number[] =>
    [...lines.keys()].filter((index) => lines[index]?.isLiteral === false && pattern.test(lines[index].text));
  const headings = titlesLike(/^ {0,3}##\s/);
  const titles = headings.length > 0 ? headings : titlesLike(/^\s*(?:[-*+]|\d+[.)])\s+\[[ xX]?\]|^-{2,}$/);
  return headings.length > MAX_PLAN_TASKS || titles.some((index) => startsWithOwnKey(lines, index + 1));
}

/** The top-level boxes of the sections where any is like this. Checklists in other sections have no say. */
function boxesBeside({ items }: Outline, isLike: (item: Item) => unknown): Item[] {
  const boxes = outsideContext(items.filter((item) => hasBox(item) && !item.parent));
  const sections = new Set(boxes.filter(isLike).map(({ heading }) => heading));
  const beside = boxes.filter(({ heading }) => sections.has(heading));
  const alike = beside.filter(isLike);
  const isChance = alike.length * 2 < beside.length || (alike.length < 3 && alike.length * 2 < boxes.length);
  return isChance ? [] : alike;
}

/** The three tools whose items carry numbers. */
function byNumberedBoxes(outline: Outline): Guess | undefined {
  const { name, headings, items } = outline;
  const numberedHeadings = headings.filter((heading) => heading.level > 2 && speckitNumber(heading));
  if (numberedHeadings.length > 1 || boxesBeside(outline, speckitNumber).length > 0) return { format: "speckit" };
  const boxes = boxesBeside(outline, ({ title }) => title.label?.kind === "number");
  const isInSections = items.some((item) => hasBox(item) && pathTo(item.heading).length > 0);
  if (boxes.length === 0)
    return isInSections && /openspec\W.*tasks\.md$/.test(name) ? { format: "openspec" } : undefined;
  const numbers = boxes.map(({ title }) => title.label?.number);
  const hasGroups = boxes.some(({ heading }) => pathTo(heading).some(({ topic }) => topic !== "list"));
  if (hasGroups && numbers.every((number) => number?.includes("."))) {
    const areDetails = stepHeadings(outline).some(({ title }) => title.label?.kind === "task");
    return areDetails ? undefined : { format: "openspec" };
  }
  if (/\.kiro\b/.test(name) || items.some(({ written }) => /^[_*]Requirements:/.test(written)))
    return { format: "kiro" };
  const startsAgain = numbers.indexOf("1") !== numbers.lastIndexOf("1");
  return startsAgain ? undefined : { format: "kiro", otherwise: "markdown" };
}

/** Among plain `##` titles, steps may be the details of those tasks, or titles that happen to open like steps. */
function areOutnumbered(steps: Heading[], sections: Heading[]): boolean {
  if (sections.some(({ topic }) => topic === "background")) return false;
  const plain = sections.filter(({ title, topic }) => !title.label && !topic).length;
  if (steps.every(({ level }) => level === 2)) return plain > (steps.length - 1) * 2;
  const areTasks = steps.some(({ title }) => title.label?.kind === "task");
  const areAnnounced = steps.some(({ parent }) => parent?.topic === "steps");
  return !areTasks && !areAnnounced && plain > 1 && plain * 2 > sections.length;
}

function byStepHeadings(outline: Outline): Guess | undefined {
  const steps = stepHeadings(outline);
  if (steps.length === 0) return undefined;
  const areNumbers = steps[0]?.title.label?.kind === "number";
  if (areNumbers && isCalledTodo(outline) && outline.items.some(hasBox)) return undefined;
  const sections = sectionsOf(outline);
  const areSections = steps.every(({ level }) => level === 2);
  // "## Task 1" and "## Task 2", with no more to them, are only two titles.
  const areBare = areSections && steps.every(({ title }) => !title.text) && outline.items.length === 0;
  if (areBare && steps.length === sections.length) return { format: "markdown" };
  if (areOutnumbered(steps, sections)) return { format: "markdown", otherwise: "steps" };
  return { format: "steps", otherwise: areSections ? "markdown" : undefined };
}

const textLinesOf = ({ lines, headings }: Outline): number =>
  lines.filter(({ text }) => text.trim()).length - headings.length;

function isCalledTodo({ name, headings: [first] }: Outline): boolean {
  if (TODO_NAME.test(basename(name))) return true;
  return (
    first?.level === 1 && (first.topic === "list" || /\b(TO-?DOs?\b|to-?do list|to-?dos?$)/.test(first.title.text))
  );
}

/** A file with `##` headings is ours, unless they are plainly not the titles of tasks. */
function bySections(outline: Outline, sections: Heading[]): Guess {
  const items = outline.items.filter(({ parent, heading }) => !parent && !isInContext(heading));
  const listed = items.filter(({ heading }) =>
    pathTo(heading).some(({ topic }) => topic === "list" || topic === "done"),
  );
  if (isCalledTodo(outline) && (items.length > 0 || outline.items.some(hasBox)))
    return { format: "todo", otherwise: "markdown" };
  const isAnnounced = sections.some(({ topic }) => topic === "background") || sections.every(({ topic }) => topic);
  if (isAnnounced && stepItems(outline).length > 0) return { format: "steps", otherwise: "markdown" };
  if (listed.length * 2 > items.length && (isAnnounced || listed.some(hasBox)))
    return { format: "todo", otherwise: "markdown" };
  const isMostlyBoxes = items.filter(hasBox).length * 2 > textLinesOf(outline);
  const otherwise = isMostlyBoxes ? "todo" : undefined;
  if (!sections.some(({ topic }) => topic === "background")) return { format: "markdown", otherwise };
  // One "Overview" above a row of plain titles may well be in a plan of ours.
  const hasSubheadings = outline.headings.some(({ level }) => level > 2);
  const isProse = hasSubheadings || sections.length < 3 || sections.filter(({ topic }) => topic).length > 1;
  if (!isProse) return { format: "markdown", otherwise: otherwise ?? "steps" };
  return { format: otherwise ?? "steps", otherwise: "markdown" };
}

/** With no `##` heading, a checklist is ours, and anything else is another kind of list, or prose. */
function byLists(outline: Outline): Guess {
  const { items, lines, headings } = outline;
  const isTodo = isCalledTodo(outline);
  if (items.some(hasBox)) {
    const hasOtherMarks = items.some(({ box }) => box && !/[ x]/i.test(box));
    return { format: hasOtherMarks || (isTodo && headings.length > 1) ? "todo" : "markdown" };
  }
  if (isTodo && items.length > 0) return { format: "todo", otherwise: items[0]?.isNumbered ? "steps" : undefined };
  if (stepItems(outline).length > 0) return { format: "steps", otherwise: "todo" };
  const textLines = textLinesOf(outline);
  if (items.length * 2 > textLines)
    return { format: "todo", otherwise: items.length < textLines ? "steps" : undefined };
  const start = lines
    .slice(0, 100)
    .map(({ text }) => text.slice(0, 200))
    .join("\n");
  const isProse = (headings.length > 0 && textLines > 0) || (start.match(WORD)?.length ?? 0) >= FEWEST_WORDS_OF_PROSE;
  if (!isProse || start.includes("\0")) return { format: "markdown" };
  return { format: "steps", otherwise: items.length > 0 ? "todo" : undefined };
}

export function guess(source: Source): Guess {
  if (isPlainlyOurs(scanOf(source).lines)) return { format: "markdown" };
  const outline = outlineOf(source);
  const sections = sectionsOf(outline);
  const numbered = byNumberedBoxes(outline) ?? byStepHeadings(outline);
  return numbered ?? (sections.length > 0 ? bySections(outline, sections) : byLists(outline));
}
