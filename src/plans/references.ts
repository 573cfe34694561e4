import { groupBy } from "../base/list";
import { didYouMean, excerpt, listSome, oneLine } from "../base/text";
import type { Node } from "./names";
import { PlanError, type Reference } from "./plan";
import { DANGLING, type Warnings } from "./warnings";

const MOST_COMMAS_IN_TITLE = 8;

function loosely(text: string): string {
  const folded = text.normalize().toLowerCase();
  return oneLine(folded.replace(/[`*"'‘’“”]/g, "")).replace(/ ?, ?/g, ",");
}

/** Finds tasks by id, or else by title in any letter case. The plan's own tasks come before the workstream's. */
export function finderOf(nodes: Node[], warnings: Warnings): (reference: Reference) => Node[] {
  const byName = new Map(nodes.map((node) => [node.name, node]));
  // In a second plan, `add_tests` means its own "Add tests", though the first plan's task has that id.
  for (const node of nodes) {
    const holder = byName.get(node.takenName ?? "");
    if (holder && !holder.planned && holder.title === node.title) byName.set(holder.name, node);
  }
  let byTitle: Map<string, Node[]> | undefined;
  let byLooseName: Map<string, Node[]> | undefined;

  function find(text: string, line: number): Node | undefined {
    const named = byName.get(text.trim().normalize());
    if (named?.planned) return named;
    const key = loosely(text);
    byTitle ??= groupBy(nodes, ({ title }) => loosely(title));
    const titled = byTitle.get(key) ?? [];
    const inPlan = titled.filter(({ planned }) => planned);
    if (named && inPlan.length !== 1) return named;
    if (titled.length === 0) byLooseName ??= groupBy(nodes, ({ name }) => name.toLowerCase());
    const found = inPlan.length > 0 ? inPlan : titled.length > 0 ? titled : (byLooseName?.get(key) ?? []);
    if (found.length < 2) return found[0];
    const names = listSome(found.map(({ name }) => name));
    throw new PlanError(line, `"${excerpt(text, 80)}" could be any of ${names}: name one by its id`);
  }

  return ({ text, line, isList, isOptional }) => {
    const pieces = isList ? text.split(",") : [text];
    const found: Node[] = [];
    for (let start = 0; start < pieces.length; ) {
      // A title may hold commas, so the longest run of pieces that names a task wins.
      let end = Math.min(pieces.length, start + MOST_COMMAS_IN_TITLE + 1);
      let node = find(pieces.slice(start, end).join(","), line);
      while (!node && end > start + 1) node = find(pieces.slice(start, --end).join(","), line);
      const piece = pieces[start]?.trim() ?? "";
      if (node) found.push(node);
      else if (isOptional) warnings.add(DANGLING, `${piece} (line ${line})`);
      else if (!isList || !/^(none|nothing|n\/a|[-–—]|\[\])?$/i.test(piece)) {
        const message = `No task has the id or title "${excerpt(piece, 80)}"${didYouMean(piece, byName.keys())}`;
        throw new PlanError(line, message, "UsageError");
      }
      start = end;
    }
    return found;
  };
}
