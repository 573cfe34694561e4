import type { List } from "../../base/list";
import { plural } from "../../base/text";
import type { Archive } from "../../history/archives";
import type { Exported } from "../../history/export";
import type { Imported } from "../../history/import-record";
import type { Hit } from "../../history/search";
import type { Snapshot } from "../../store/snapshots";
import { table } from "../table";

export const describeHits = ({ items }: List<Hit>): string =>
  table(items, {
    KIND: ({ kind }) => kind,
    WHERE: ({ archive, workstreamName, name }) => `${archive ? `${archive}: ` : ""}${workstreamName}/${name}`,
    TEXT: ({ snippet }) => snippet,
  }) || "Nothing found";

export const describeExport = ({ workstreamName, taskCount, path }: Exported): string =>
  `Exported ${workstreamName}, with ${plural(taskCount, "task")}, to ${path}`;

export const describeImport = ({ workstreamName, taskCount, dryRun }: Imported): string =>
  `${dryRun ? "Would make" : "Made"} the workstream ${workstreamName}, with ${plural(taskCount, "task")}`;

export const describeArchive = ({ label, workstreams }: Archive): string =>
  `${label} holds ${workstreams.map(({ name, taskCount }) => `${name} (${plural(taskCount, "task")})`).join(", ") || "nothing"}`;

export const snapshotTable = (snapshots: Snapshot[]): string =>
  table(snapshots, {
    ID: ({ id }) => id,
    WHEN: ({ createdAt }) => createdAt,
    WHY: ({ reason }) => reason,
    BYTES: ({ bytes }) => bytes,
  });
