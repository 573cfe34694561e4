import { splitList } from "../base/list";
import type { Status } from "../tasks/task";
import type { RowTask } from "./csv-links";
import type { PlanTask } from "./plan";
import { bareWord, knownStatus, plainNumber, titledText, trackerImpact, trackerStatus } from "./tracker-values";
import type { Warnings } from "./warnings";

type Cells = RowTask["cells"];

const SECONDS_A_DAY = 8 * 60 * 60;
/** Jira and GitLab count an estimate in seconds. A smaller number is in some other unit, which the file does not name. */
const LEAST_SECONDS = 600;

/** A cell that is a date or a yes. */
const isSet = (cell: string | undefined): boolean =>
  !["", "false", "no", "n", "0", "na"].includes(bareWord(cell ?? ""));

function statusOf(cells: Cells, warnings: Warnings): Status {
  const [word] = cells("status");
  const [stated, resolution, category, list] = (["status", "resolution", "category", "list"] as const).map((column) =>
    knownStatus(cells(column)[0] ?? ""),
  );
  if (resolution === "REJECTED") return resolution;
  // Jira sorts a team's own statuses into three categories.
  const known = stated ?? category;
  if (known) return known;
  if (isSet(cells("completed")[0]) || list === "CLOSED" || resolution === "CLOSED") return "CLOSED";
  if (isSet(cells("archived")[0])) return "DEFERRED";
  return word ? trackerStatus(word, warnings) : (list ?? "OPEN");
}

function effortOf(estimate: string, warnings: Warnings): number | undefined {
  if (!estimate || estimate === "0") return undefined;
  if (/^\d{1,12}$/.test(estimate) && Number(estimate) >= LEAST_SECONDS) return Number(estimate) / SECONDS_A_DAY;
  warnings.add("Estimates that are not in seconds were left out", estimate);
  return undefined;
}

/** One row's task, with no id or links yet. */
export function readRow(line: number, cells: Cells, warnings: Warnings): PlanTask {
  const texts = [...cells("description"), ...cells("criteria").map((text) => `Acceptance criteria:\n${text}`)];
  // Jira starts a comment with its date and its author's id.
  const comments = cells("comment").map((text) => `Comment:\n${text.replace(/^\d[^;\n]{5,30};[^;\n]{0,80};/, "")}`);
  const files = splitList(cells("files").join(","));
  return {
    line,
    fields: {
      ...titledText(cells("title")[0] ?? "", [...texts, ...comments, ...cells("url")]),
      impact: trackerImpact(cells("priority")[0] ?? "", warnings),
      effortDays: effortOf(plainNumber(cells("seconds")[0] ?? ""), warnings),
      files: files.length > 0 ? files : undefined,
    },
    status: statusOf(cells, warnings),
    after: [],
    parents: [],
    isGroup: texts.length === 0 || /^(epic|epica|epique|initiative)$/.test(bareWord(cells("type")[0] ?? "")),
  };
}
