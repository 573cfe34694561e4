import { type Column, placeColumns, plainHeading } from "../csv-columns";
import { KEY, linkRows, type RowTask, readRow } from "../csv-row";
import { findHeader, type Row, readRows } from "../csv-table";
import { addTo, emptyPlan, type Format, PlanError, type PlanTask, skip } from "../plan";
import { bareWord } from "../tracker-values";
import { UNREAD_FIELDS, type Warnings } from "../warnings";

/** Keys that any plan may use for its own rows, and that so name no task across plans. */
const LOCAL_KEY = /^(US|TASK|STORY|EPIC|ISSUE|ITEM|STEP|REQ|FR|TC)-/;

/** Gives an id to the rows that a tracker knows by a key or a number. */
function giveIds(rows: RowTask[], headings: string[]): void {
  const isKey = (id: string): boolean => KEY.test(id) && !LOCAL_KEY.test(id);
  const areKeys = rows.every(({ cells }) => cells("id").every(isKey));
  const isAzure = headings.some((heading) => plainHeading(heading) === "workitemtype");
  for (const { task, cells } of rows) {
    const [[key = ""], [id = ""], [url = ""]] = [cells("key"), cells("id"), cells("url")];
    const [, gitlabMark, number] = /(\/-)?\/(?:issues|work_items)\/(\d{1,15})$/.exec(url) ?? [];
    if (KEY.test(key)) task.id = key;
    else if (areKeys && id) task.id = id;
    else if (number) task.id = `${gitlabMark ? "gl" : "gh"}-${number}`;
    else if (isAzure && /^\d{1,15}$/.test(id)) task.id = `ado-${id}`;
  }
}

/** A cell with an unquoted delimiter would shift the rest of its row into the wrong columns. */
function checkWidth({ line, cells }: Row, width: number): void {
  if (cells.slice(width).some((cell) => cell.trim()))
    throw new PlanError(line, `This row has ${cells.length} cells, and the header ${width}: put each text in quotes`);
}

const cellsAt = ({ cells }: Row, places: number[] = []): string[] =>
  places.map((place) => cells[place]?.trim() ?? "").filter(Boolean);

/** What kind of row this is, when it is no task. */
function whySkipped(row: Row, cells: RowTask["cells"], headings: string[]): string | undefined {
  const [title] = cells("title");
  if (!title) return "Rows with no title";
  if (/\/pull\/\d+$/.test(cells("url")[0] ?? "")) return "Pull requests";
  if (headings.every((heading, place) => heading === row.cells[place])) return "Repeats of the header";
  const isBare = (["key", "status", "description"] as const).every((column) => cells(column).length === 0);
  return isBare && /^(grand|sub)?totals?$/.test(bareWord(title)) ? "Totals" : undefined;
}

function warnOfUnread(headings: string[], rows: Row[], places: Map<Column, number[]>, warnings: Warnings): void {
  const seen = new Set([...places.values()].flat());
  for (const { cells } of rows)
    for (const [place, cell] of cells.entries()) {
      if (seen.has(place) || !cell.trim()) continue;
      seen.add(place);
      warnings.add(UNREAD_FIELDS, headings[place]?.trim() || `column ${place + 1}`);
    }
}

export const csv: Format = {
  isTracker: true,
  recognises({ name, text }) {
    if (/\.[ct]sv$/i.test(name)) return true;
    const header = findHeader(text);
    if (!header || header.known < 2) return false;
    // A line of Markdown or JSON may list such words too.
    const top = text.split("\n", header.line + 1);
    return !top.some((line) => /^\s*(#+ |[-*+] |[[{|`])/.test(line)) && Boolean(top.at(-1)?.includes(header.delimiter));
  },
  read({ text }) {
    const header = findHeader(text);
    if (!header) throw new PlanError(1, "No column is called Title, Summary or Name: name the one that has the titles");
    const plan = emptyPlan();
    const [first, ...rows] = readRows(text, header);
    const headings = first?.cells ?? [];
    const places = placeColumns(headings);
    const titlePlaces = places.get("title") ?? [];
    const isTree = titlePlaces.some((place) => bareWord(headings[place] ?? "") === "title2");
    const ancestors: PlanTask[] = [];
    const tasks = rows.flatMap((row): RowTask | [] => {
      checkWidth(row, headings.length);
      const cells = (column: Column): string[] => cellsAt(row, places.get(column));
      const skipped = whySkipped(row, cells, headings);
      if (skipped) {
        skip(plan, skipped, row.line);
        return [];
      }
      const task = readRow(row.line, cells, plan.warnings);
      if (isTree) {
        ancestors.splice(titlePlaces.findIndex((place) => row.cells[place]?.trim()));
        task.parents = ancestors.slice(-1);
        ancestors.push(task);
      }
      addTo(plan, task);
      return { task, cells };
    });
    if (tasks.length === 0)
      throw new PlanError(header.line, "It has no tasks: add a row with a title below this header");
    giveIds(tasks, headings);
    linkRows(tasks, plan.warnings);
    warnOfUnread(headings, rows, places, plan.warnings);
    return plan;
  },
};
