import { plural, stripControls } from "../../base/text";
import type { Action } from "../../history/actions";
import type { Undoing } from "../../history/undo";
import type { HISTORY } from "../../operations/catalog";
import type { Image } from "../../store/rows";
import { describeArchive, describeExport, describeHits, describeImport, snapshotTable } from "../describe/history";
import { describeDestruction } from "../describe/workstream";
import { colors, formatSteps, indent, lines, section } from "../output";
import { table } from "../table";
import type { Views } from "../verb";

const SHOWN = 10;

function describeUndoing({ action, dryRun, changed, changes, changeCount, cannotUndo, undoId }: Undoing): string {
  if (!changed && undoId !== null) return `Action ${action.id} is already undone, by action ${undoId}`;
  return lines(
    `${dryRun ? "Would undo" : "Undid"} action ${action.id}, by ${action.actor}: ${action.summary}`,
    ...changes
      .slice(0, SHOWN)
      .map(({ effect, what, columns }) =>
        indent(`${effect} ${what}${columns.length > 0 ? `: ${columns.join(", ")}` : ""}`),
      ),
    changeCount > SHOWN && indent(`and ${changeCount - SHOWN} more`),
    cannotUndo.length > 0 && "Beyond undo:",
    ...formatSteps(cannotUndo),
    dryRun ? `To go ahead: mu undo ${action.id} --yes` : `To take this back: mu undo ${undoId} --yes`,
  );
}

const actionTable = (actions: Action[]): string =>
  table(actions, {
    ID: ({ id }) => id,
    WHEN: ({ createdAt }) => createdAt,
    BY: ({ actor }) => actor,
    ACTION: ({ summary, undoneBy }) => `${undoneBy === null ? "" : "(undone) "}${summary}`,
  });

const MARKS = { ok: colors.green("ok     "), warning: colors.yellow("warning"), failure: colors.red("FAILURE") };

export default {
  undo: (result) => ("items" in result ? actionTable(result.items) || "No actions" : describeUndoing(result)),
  search: describeHits,
  sql: (rows) =>
    table(
      rows,
      Object.fromEntries(
        Object.keys(rows[0] ?? {}).map((column) => [stripControls(column), (row: Image) => row[column] ?? null]),
      ),
    ) || "No rows",
  doctor: {
    print: ({ items }) =>
      lines(
        ...items.map(
          ({ check, status, message, command }) =>
            `${MARKS[status]} ${check}: ${message}${command ? `\n        fix: ${command}` : ""}`,
        ),
      ),
    exitCode: ({ items }) => Number(items.some(({ status }) => status === "failure")),
  },
  "snapshot create": ({ snapshot }) => `Took snapshot ${snapshot.id}`,
  "snapshot list": ({ items }) => snapshotTable(items) || "No snapshots",
  "snapshot show": ({ snapshot, workstreams }) =>
    lines(
      snapshotTable([snapshot]),
      section("Workstreams", table(workstreams, { NAME: ({ name }) => name, TASKS: ({ taskCount }) => taskCount })),
    ),
  "snapshot restore": ({ snapshot, dryRun, rowCount, keptAt }) =>
    lines(
      `${dryRun ? "Would restore" : "Restored"} snapshot ${snapshot.id}, of ${snapshot.createdAt}: ${rowCount === null ? "the whole database, which is damaged" : plural(rowCount, "row")}`,
      dryRun ? `To go ahead: mu snapshot restore ${snapshot.id} --yes` : `What was there before is in ${keptAt}`,
    ),
  "snapshot prune": ({ count }) => `Deleted ${plural(count, "snapshot")}`,
  "archive create": ({ archive }) => describeArchive(archive),
  "archive add": ({ archive, destroyed }) =>
    lines(describeArchive(archive), destroyed && describeDestruction(destroyed)),
  "archive remove": ({ archive }) => describeArchive(archive),
  "archive show": ({ archive }) => describeArchive(archive),
  "archive list": ({ items }) => items.map(describeArchive).join("\n") || "No archives",
  "archive search": describeHits,
  "archive restore": describeImport,
  "archive export": ({ items }) => items.map(describeExport).join("\n") || "It holds nothing",
  "archive delete": ({ archive, snapshotId }) => `Deleted ${archive.label}. Snapshot ${snapshotId} still has it`,
} satisfies Views<typeof HISTORY>;
