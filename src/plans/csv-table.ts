import type * as Csv from "csv-parse/sync";
import { codeOf, messageOf } from "../base/errors";
import { columnOf } from "./csv-columns";
import { checkCount, PlanError } from "./plan";

// Most plans are no table, so the library is loaded only for one that is.
const csv = (): typeof Csv => require("csv-parse/sync");

const DELIMITERS = [",", ";", "\t"];
/** A spreadsheet may have a title and some empty rows above its header. */
const MOST_LINES_ABOVE = 20;
const MAX_HEADER_LENGTH = 100_000;

export interface Header {
  line: number;
  delimiter: string;
  /** How many of its columns have a name that is known. */
  known: number;
}

export interface Row {
  line: number;
  cells: string[];
}

/** The line near the top that names a title column, and the most other columns. */
export function findHeader(text: string): Header | undefined {
  let best: Header | undefined;
  let most = 0;
  for (const [index, line] of text.split("\n", MOST_LINES_ABOVE).entries()) {
    if (line.length > MAX_HEADER_LENGTH) break;
    for (const delimiter of DELIMITERS) {
      const columns = new Set(line.split(delimiter).flatMap((heading) => columnOf(heading) ?? []));
      most = Math.max(most, columns.size);
      if (columns.has("title") && columns.size > (best?.known ?? 0))
        best = { line: index + 1, delimiter, known: columns.size };
    }
    // A line that names several columns is the header, with a title or not: below it, "Story" is only a value.
    if (most > 1) break;
  }
  return best;
}

const countBreaks = (cell: string): number => (cell.includes("\n") ? cell.split("\n").length - 1 : 0);

/** The header and the rows below it that hold anything. */
export function readRows(text: string, { line: headerLine, delimiter }: Header): Row[] {
  const above = text.split("\n", headerLine - 1).reduce((length, line) => length + line.length + 1, 0);
  const rows: Row[] = [];
  let lastLine = headerLine - 1;
  const keep = (cells: string[], { lines }: { lines: number }): null => {
    lastLine = headerLine - 1 + lines;
    const line = cells.reduce((start, cell) => start - countBreaks(cell), lastLine);
    if (cells.some((cell) => cell.trim())) checkCount(rows.push({ line, cells }) - 1, line);
    return null;
  };
  try {
    csv().parse(text.slice(above), {
      delimiter,
      record_delimiter: "\n",
      // People type a space before an opening quote. To the library a tab is a space too, even between cells.
      ltrim: delimiter !== "\t",
      relax_quotes: true,
      relax_column_count: true,
      skip_empty_lines: true,
      on_record: keep,
    });
  } catch (error) {
    if (error instanceof PlanError) throw error;
    const line = text.split("\n").findIndex((each, index) => index >= lastLine && each !== "") + 1;
    const cause = codeOf(error) === "CSV_QUOTE_NOT_CLOSED" ? "a quote in this row is never closed" : messageOf(error);
    throw new PlanError(line, `This is not valid CSV: ${cause}`);
  }
  return rows;
}
