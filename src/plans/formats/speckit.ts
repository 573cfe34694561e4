import { groupBy } from "../../base/list";
import { hasBox, isContext, isTicked, outermost, pathTo } from "../outline/blocks";
import { speckitNumber } from "../outline/detect";
import type { Draft } from "../outline/draft";
import { mentionedFiles } from "../outline/files";
import { outlineFormat } from "../outline/format";
import { chain } from "../outline/order";
import type { Block, Heading, Item } from "../outline/outline";
import { linkPhases, type Phase, STORY } from "../outline/speckit-links";

/** The phase that holds the items under a heading. Sections such as "Format" show items that are only examples. */
function phaseAbove(heading: Heading | undefined): Heading | undefined {
  const path = pathTo(heading);
  const named = path.findLast(({ title }) => title.label?.kind === "phase");
  if (named) return named;
  return path.some(isContext) ? undefined : (path.findLast(({ topic }) => !topic) ?? path[0]);
}

function storiesOf(heading: Heading, entries: Block[]): string[] {
  const named = [...heading.title.text.matchAll(STORY)].map(([, number]) => `US${number}`);
  if (named.length > 0) return named;
  // A heading in another language is known by the tags of its items. Setup and polish have none, or several.
  const tags = new Set(entries.map(({ title }) => /\[(US\d+)\]/.exec(title.text)?.[1]));
  const [tag] = tags;
  return tag && tags.size === 1 ? [tag] : [];
}

/** "User Story 1 - Borrow a packet (Priority: P1) MVP" is "Borrow a packet". */
const plainTitle = ({ title }: Heading): string =>
  title.text
    .replace(/^(?:user story |US)\d+ ?[-–—:] ?/i, "")
    .replace(/ ?[(（](?:[^()]{1,12}[:：] ?)?P\d[)）].*| MVP$| MUST COMPLETE.*/, "");

const isEntryDone = (entry: Heading | Item): boolean => ("level" in entry ? entry.title.isDone : isTicked(entry));
const firstNumber = ([first]: Block[]): string | undefined => first && speckitNumber(first);

function addPhases(draft: Draft): Phase[] {
  const { headings, items } = draft.outline;
  const boxes = items.filter(
    (item) =>
      hasBox(item) && (speckitNumber(item) || pathTo(item.heading).some(({ title }) => title.label?.kind === "phase")),
  );
  const holders = new Map<Heading | Item, Heading | undefined>(boxes.map((item) => [item, phaseAbove(item.heading)]));
  for (const heading of headings.filter(speckitNumber)) holders.set(heading, phaseAbove(heading.parent));
  const entriesOf = groupBy(holders.keys(), (entry) => holders.get(entry));
  // A checklist among the notes may have "Phase 1" headings too, but no numbered items.
  const isPhase = (heading: Heading): boolean =>
    entriesOf.has(heading) &&
    (!pathTo(heading.parent).some(isContext) || !!entriesOf.get(heading)?.some(speckitNumber));
  const byFirstNumber = new Map<string | undefined, Phase>();
  const phases: Phase[] = [];
  for (const heading of outermost(headings.filter(isPhase))) {
    const entries = entriesOf.get(heading)?.filter(speckitNumber) ?? [];
    const isDone = entries.length > 0 && entries.every(isEntryDone);
    // A later section may go through the items again, to tick them off or to say more of them.
    const earlier = byFirstNumber.get(firstNumber(entries));
    const number = heading.title.label?.number;
    if (earlier && (number === undefined || number === earlier.heading.title.label?.number)) {
      if (isDone) earlier.task.status = "CLOSED";
      continue;
    }
    const task = draft.addHeading(heading, plainTitle(heading));
    if (isDone) task.status = "CLOSED";
    task.fields.files ??= mentionedFiles(entries.map(({ written }) => written));
    const phase = { heading, task, entries, stories: storiesOf(heading, entries) };
    phases.push(phase);
    if (entries.length > 0) byFirstNumber.set(firstNumber(entries), phase);
  }
  return phases;
}

/** A phase is one task, because spec-kit has failing tests written first, and such an item passes no gate alone. */
export const speckit = outlineFormat("speckit", 'a phase with items like "- [ ] T001 Title"', (draft) => {
  const phases = addPhases(draft);
  if (phases.length > 0) return linkPhases(draft, phases);
  const tasks = draft.addItems(draft.outline.items.filter((item) => hasBox(item) && speckitNumber(item)));
  for (const { fields } of tasks.values()) fields.title = fields.title.replace(/^\S+ (?:\[\w+\] )*/, "");
  chain(draft.plan.tasks);
});
