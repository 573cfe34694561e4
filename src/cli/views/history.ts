import type { List } from "../../base/list";
import { plural, stripControls } from "../../base/text";
import type { Finding } from "../../doctor/findings";
import type { Action } from "../../history/actions";
import type { Archive } from "../../history/archives";
import type { Hit } from "../../history/search";
import type { Undoing } from "../../history/undo";
import type { HISTORY } from "../../operations/catalog";
import type { Snapshot } from "../../store/snapshots";
import { describeDestruction, describeExport, describeImport } from "../describe/workstream";
import { colors, formatSteps, indent, lines, section } from "../output";
import { table } from "../table";
import type { Views } from "../verb";

const describeHits = ({ items }: List<Hit>): string =>
  table(items, {
    KIND: "kind",
    WHERE: ({ archive, workstreamName, name }) => `${archive ? `${archive}: ` : ""}${workstreamName}/${name}`,
    TEXT: "snippet",
  }) || "Nothing found";

const describeArchive = ({ label, workstreams }: Archive): string =>
  `${label} holds ${workstreams.map(({ name, taskCount }) => `${name} (${plural(taskCount, "task")})`).join(", ") || "nothing"}`;

const snapshotTable = (snapshots: Snapshot[]): string =>
  table(snapshots, { ID: "id", WHEN: "createdAt", WHY: "reason", BYTES: "bytes" });

const SHOWN = 10;

const describeChange = ({ effect, what, columns }: Undoing["changes"][number]): string =>
  indent(`${effect} ${what}${columns.length > 0 ? `: ${columns.join(", ")}` : ""}`);

function describeUndoing({ action, dryRun, changed, changes, changeCount, cannotUndo, undoId }: Undoing): string {
  if (!changed && undoId !== null) return `Action ${action.id} is already undone, by action ${undoId}`;
  return lines(
    `${dryRun ? "Would undo" : "Undid"} action ${action.id}, by ${action.actor}: ${action.summary}`,
    ...changes.slice(0, SHOWN).map(describeChange),
    changeCount > SHOWN && indent(`and ${changeCount - SHOWN} more`),
    cannotUndo.length > 0 && "Beyond undo:",
    ...formatSteps(cannotUndo),
    dryRun ? `To go ahead: mu undo ${action.id} --yes` : `To take this back: mu undo ${undoId} --yes`,
  );
}

const actionTable = (actions: Action[]): string =>
  table(actions, {
    ID: "id",
    WHEN: "createdAt",
    BY: "actor",
    ACTION: ({ summary, undoneBy }) => `${undoneBy === null ? "" : "(undone) "}${summary}`,
  });

const MARKS = { ok: colors.green("ok     "), warning: colors.yellow("warning"), failure: colors.red("FAILURE") };

const describeFinding = ({ check, status, message, command }: Finding): string =>
  `${MARKS[status]} ${check}: ${message}${command ? `\n        fix: ${command}` : ""}`;

export default {
  undo: (result) => ("items" in result ? actionTable(result.items) || "No actions" : describeUndoing(result)),
  search: describeHits,
  sql(rows) {
    const columns = Object.keys(rows[0] ?? {}).map((column) => [stripControls(column), column]);
    return table(rows, Object.fromEntries(columns)) || "No rows";
  },
  doctor: {
    print: ({ items }) => lines(...items.map(describeFinding)),
    exitCode: ({ items }) => Number(items.some(({ status }) => status === "failure")),
  },
  "snapshot create": ({ snapshot }) => `Took snapshot ${snapshot.id}`,
  "snapshot list": ({ items }) => snapshotTable(items) || "No snapshots",
  "snapshot show": ({ snapshot, workstreams }) =>
    lines(snapshotTable([snapshot]), section("Workstreams", table(workstreams, { NAME: "name", TASKS: "taskCount" }))),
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
