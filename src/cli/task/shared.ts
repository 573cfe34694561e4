import { listSome } from "../../base/text";
import type { BlockersChange, Neighbour } from "../../tasks/edges";
import type { Note } from "../../tasks/notes";
import type { SettingAside } from "../../tasks/status";
import { describeStatus, type Task } from "../../tasks/task";
import { count, decimal, flag, list, text, yes } from "../options";
import { colors, indent, lines } from "../output";
import { table } from "../table";

export const blockedBy = list("-b, --blocked-by <ids>", "the tasks that must close before this one");

export const taskFields = {
  title: text("-t, --title <title>", "what is to be done, in a line"),
  impact: count("-i, --impact <1..100>", "how much it matters (default: 50)"),
  effortDays: {
    ...decimal("-e, --effort-days <days>", "how long it takes (default: 1); also --effort"),
    aliases: ["--effort <days>"],
  },
  blockedBy,
  blocks: { ...list("--blocks <ids>", "an older spelling of --blocked-by"), isHidden: true },
  description: text("-d, --description <text>", "the details; - reads stdin"),
  file: text("--file <path>", "read the description from a file"),
  files: list("--files <globs>", "the files that it is expected to change"),
  role: text("--role <role>", "the kind of agent that should do it"),
  check: text("--check <command>", "what must pass for it to close"),
  needsPlan: flag("--needs-plan", "its plan must be approved before it closes"),
};

export function blockersGiven(
  { blockedBy, blocks }: { blockedBy?: string[]; blocks?: string[] },
  warn: (message: string) => void,
): string[] | undefined {
  if (!blocks) return blockedBy;
  warn(`--blocks means --blocked-by: this task will wait for ${blocks.join(", ")}, not the other way round`);
  return [...(blockedBy ?? []), ...blocks];
}

export const evidence = {
  evidence: text("--evidence <text>", "what shows it, kept as a note; - reads stdin"),
  file: text("--file <path>", "read the evidence from a file"),
};

export const cascade = { cascade: flag("--cascade", "also every unfinished task that waits for it; needs --yes"), yes };

export const formatRoi = ({ roi }: Task): number => Number(roi.toPrecision(3));

export const taskTable = (tasks: Task[]): string =>
  table(tasks, {
    TASK: ({ name }) => name,
    STATUS: describeStatus,
    ROI: formatRoi,
    OWNER: ({ ownerName }) => ownerName,
    TITLE: ({ title }) => title,
  });

export const listNeighbours = (neighbours: Neighbour[], most?: number): string =>
  listSome(
    neighbours.map(({ name, status }) => `${name} (${status})`),
    most,
  );

export const describeBlockers = ({ task, blockers, changed }: BlockersChange): string =>
  `${task.name} ${changed ? "now waits" : "still waits"} for ${listNeighbours(blockers) || "nothing"}`;

export const describeNotes = (notes: Note[]): string =>
  notes
    .map(({ author, createdAt, content }) => `${colors.dim(`${author}, ${createdAt}`)}\n${indent(content.trimEnd())}`)
    .join("\n");

export function describeSettingAside(verb: "reject" | "defer", { task, affected, dryRun }: SettingAside): string {
  if (affected.length === 0) return `${task.name} is already ${task.status}`;
  if (!dryRun) return `${verb === "reject" ? "Rejected" : "Deferred"} ${listSome(affected)}`;
  return lines(`Would ${verb} ${listSome(affected, 50)}`, `To go ahead: mu task ${verb} ${task.name} --cascade --yes`);
}
