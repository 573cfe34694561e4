import { listOf } from "../../base/list";
import { locateState } from "../../context/context";
import { restoreSnapshot } from "../../crew/restore-snapshot";
import { showSnapshot } from "../../history/snapshot-files";
import { listSnapshots, pruneSnapshots } from "../../store/snapshots";
import { bareOperation, storeOperation } from "../operation";
import { yes } from "../options";

export const snapshotCreate = storeOperation("adds", {
  usage: "create",
  summary: "Copy the whole database, as it is now",
  example: "mu snapshot create",
  run: ({ store }) => ({ snapshot: store.snapshot("manual") }),
});

export const snapshotList = bareOperation("reads", {
  usage: "list",
  summary: "List the snapshots",
  example: "mu snapshot list",
  run: (processContext) => listOf(listSnapshots(locateState(processContext).databasePath)),
});

export const snapshotShow = bareOperation("reads", {
  usage: "show <snapshot>",
  summary: "Show what a snapshot holds",
  example: "mu snapshot show 3",
  run: (processContext, { snapshot: id }) => showSnapshot(processContext, id),
});

export const snapshotRestore = bareOperation("destroys", {
  usage: "restore <snapshot>",
  summary: "Bring every workstream's tasks, notes and settings back to a snapshot",
  example: "mu snapshot restore 3 --yes",
  options: { yes },
  run: (processContext, { snapshot: id, ...options }) => restoreSnapshot(processContext, id, options.yes ?? false),
});

export const snapshotPrune = bareOperation("destroys", {
  usage: "prune",
  summary: "Delete all but the newest ten manual and ten automatic snapshots",
  example: "mu snapshot prune",
  run: (processContext) => listOf(pruneSnapshots(locateState(processContext).databasePath)),
});
