import { type Context, locateState, openContext, type ProcessContext } from "../context/context";
import { rollBack } from "../history/roll-back";
import { findSnapshot, replaceDatabase, withSnapshot } from "../history/snapshot-files";
import { act } from "../journal/act";
import { DamagedStoreError } from "../store/open";
import type { Snapshot } from "../store/snapshots";
import { refuseRunAgent } from "../workstreams/run-agents";
import { scopeOrNone } from "../workstreams/scope";
import { carryOutStops } from "./stops";

export interface Restoring {
  snapshot: Snapshot;
  dryRun: boolean;
  changed: boolean;
  /** How many rows differ. Null when the database is damaged, and so is replaced whole. */
  rowCount: number | null;
  /** Where the state from before it is: a snapshot, or the damaged file. */
  keptAt: string | null;
}

function openIfSound(processContext: ProcessContext): Context | undefined {
  try {
    const context = openContext(processContext);
    if (!context.store.findDamage("quick_check")) return context;
    context.store.close();
    return undefined;
  } catch (error) {
    if (error instanceof DamagedStoreError) return undefined;
    throw error;
  }
}

export async function restoreSnapshot(processContext: ProcessContext, id: string, yes: boolean): Promise<Restoring> {
  const snapshot = findSnapshot(processContext, id);
  const context = openIfSound(processContext);
  if (!context) {
    const keptAt = yes ? replaceDatabase(locateState(processContext).databasePath, snapshot) : null;
    return { snapshot, dryRun: !yes, changed: yes, rowCount: null, keptAt };
  }
  if (yes) refuseRunAgent(context, "restore a snapshot");
  const scope = await scopeOrNone(context);
  const restoring = withSnapshot(snapshot, (saved) => {
    const keptAt = yes ? context.store.snapshot("before-restore").path : null;
    const work = (): number => rollBack(scope, snapshot, saved);
    const rowCount = yes ? act(scope, work) : context.store.dryRun(work);
    return { snapshot, dryRun: !yes, changed: yes && rowCount > 0, rowCount, keptAt };
  });
  await carryOutStops(context);
  return restoring;
}
