import { groupBy } from "../../base/list";
import { hasBox, isContext, isInContext, outermost, pathTo } from "./blocks";
import type { Heading, Item, Outline } from "./outline";
import { readTitle } from "./titles";

const LABELLED = /^\*{0,2}(\p{L}{1,9} ?\d{1,6}\*{0,2} ?[:：.–—-]|(?<=\*)\d{1,6}\. )/u;

/** Sections that a plan may number along with its steps. */
const NEVER_WORK = /^(rollback(?: plan| strategy)?|notes|references|risks|open questions|out of scope|future work)$/i;

const kindOf = ({ title }: Heading): string | undefined => title.label?.kind;
const isUnderSteps = (heading?: Heading): boolean => pathTo(heading).some(({ topic }) => topic === "steps");
const isAboutChecks = ({ title }: Heading): boolean =>
  /^(rollback|verif|test|manual|valid|usage|how to)/i.test(title.text);

function givesWayTo(above: Heading, inner: Heading): boolean {
  return kindOf(inner) === "task" ? kindOf(above) !== "task" : kindOf(inner) === "step" && kindOf(above) === "phase";
}

/** `Task N`, `Step N` and `Phase N` headings. A task keeps its steps, while a phase gives way to what is in it. */
function namedSteps({ headings }: Outline): Heading[] {
  const keyOf = ({ title }: Heading): string => `${title.label?.kind} ${title.label?.number}`;
  const named = headings.filter((heading) => heading.title.label && kindOf(heading) !== "number");
  const inPlan = new Set(named.filter(({ parent }) => !isInContext(parent)).map(keyOf));
  // A section such as "Timeline" names the phases again, and "Rollback" has steps of its own.
  const candidates = named.filter((heading) => {
    const section = pathTo(heading.parent).find(isContext);
    return !section || (!inPlan.has(keyOf(heading)) && (kindOf(heading) === "task" || !isAboutChecks(section)));
  });
  const holders = new Set<Heading>();
  for (const heading of candidates)
    for (const above of pathTo(heading.parent)) if (givesWayTo(above, heading)) holders.add(above);
  const steps = outermost(candidates.filter((heading) => !holders.has(heading)));
  const hasTasks = steps.some((heading) => kindOf(heading) === "task");
  // Beside tasks, a loose "Step 1" is of a page that the plan quotes.
  const isQuoted = (heading: Heading): boolean =>
    kindOf(heading) === "step" && !(heading.parent && holders.has(heading.parent));
  return hasTasks ? steps.filter((heading) => !isQuoted(heading)) : steps;
}

/** `1. Title` headings, unless they number the chapters of a design. */
function numberedSteps({ headings }: Outline): Heading[] {
  const numbered = headings.filter((heading) => kindOf(heading) === "number" && !isInContext(heading.parent));
  const announced = numbered.filter(({ parent }) => isUnderSteps(parent));
  if (announced.length > 0) return outermost(announced);
  const chapters = outermost(numbered);
  const work = chapters.filter(({ topic }) => topic !== "background");
  const isDesign =
    chapters.length - work.length > 1 || (work.length < chapters.length && work.some(({ topic }) => topic === "steps"));
  return isDesign || work.length < 2 ? [] : work;
}

export function stepHeadings(outline: Outline): Heading[] {
  const named = namedSteps(outline);
  return (named.length > 0 ? named : numberedSteps(outline)).filter(({ title }) => !NEVER_WORK.test(title.text));
}

/** Paragraphs that open with `Step 1:` or `**Task 1**`, as items that reach to the next one or the next heading. */
function labelledParagraphs({ lines, headings }: Outline): Item[] {
  const starts = new Map(headings.map((heading) => [heading.start, heading]));
  const found: Item[] = [];
  let heading: Heading | undefined;
  for (const [start, { text, isLiteral }] of lines.entries()) {
    heading = starts.get(start) ?? heading;
    const title = !isLiteral && LABELLED.test(text) ? readTitle(text) : undefined;
    const isStep = title?.label && !isInContext(heading);
    const last = found.at(-1);
    if (last && (isStep || starts.has(start))) last.end = Math.min(last.end, start);
    if (isStep)
      found.push({
        written: text,
        title,
        start,
        end: lines.length,
        indent: 0,
        isOptional: false,
        isNumbered: true,
        heading,
      });
  }
  return found;
}

/** Steps that are no headings: a list under a heading such as "Steps", or the one numbered list of a plain page. */
export function stepItems(outline: Outline): Item[] {
  const paragraphs = labelledParagraphs(outline);
  if (paragraphs.length > 1) return paragraphs;
  const listed = outline.items.filter(
    (item) => !item.parent && (item.isNumbered || hasBox(item) || item.title.label) && !isInContext(item.heading),
  );
  const announced = listed.filter(({ heading }) => heading?.topic === "steps" && heading.level > 1);
  if (announced.length > 1) return announced;
  const numbered = listed.filter((item) => item.isNumbered || item.title.label);
  const [only, ...others] = groupBy(numbered, ({ heading }) => heading).values();
  const isPlain = pathTo(only?.[0]?.heading).every(({ topic }) => topic === "list");
  return only && only.length > 1 && others.length === 0 && isPlain ? only : [];
}
