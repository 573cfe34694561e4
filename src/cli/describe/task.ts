import { listSome } from "../../base/text";
import type { BlockersChange, Neighbour } from "../../tasks/edges";
import type { Note } from "../../tasks/notes";
import type { SettingAside } from "../../tasks/status";
import { describeStatus, type Task } from "../../tasks/task";
import { colors, indent, lines } from "../output";
import { table } from "../table";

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
