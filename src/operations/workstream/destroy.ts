import type { Scope } from "../../context/context";
import { destroyWorkstream } from "../../crew/destroy";
import { addToArchive, findArchive } from "../../history/archives";
import { reportToKeep } from "../../reports/report/markdown";
import { resolveScope } from "../../workstreams/scope";
import { operation, storeOperation } from "../operation";
import { flag, list, text, yes } from "../options";

/** A destroy holds the run's lock itself, which must not pass for a run. */
const readReport = (scope: Scope): Promise<string> => reportToKeep(scope, false);

export const workstreamDestroy = storeOperation("destroys", {
  usage: "destroy [workstream]",
  summary: "End a workstream's agents and session, saving all work first",
  example: "mu workstream destroy --yes",
  activity: "Saving the work, and ending the agents",
  options: {
    yes,
    archive: text("--archive <label>", "also put it in this archive"),
    noExport: flag("--no-export", "write no export first"),
    forgetHost: list("--forget-host <dest>", "give up the work on this host, if it cannot be reached"),
  },
  // It may be ending the very pane that it runs in.
  handlesInterrupt: true,
  run: async (context, { workstream: name, ...options }, { workstreamName }) =>
    destroyWorkstream(await resolveScope(context, name ?? workstreamName), { ...options, readReport }),
});

export const archiveAdd = operation("destroys", {
  usage: "add <label>",
  summary: "Put the workstream's tasks, notes and log in an archive",
  example: "mu archive add spring --destroy",
  options: { destroy: flag("--destroy", "then destroy the workstream") },
  run: async (scope, { label, destroy }) => {
    if (!destroy) return { ...addToArchive(scope, label, await reportToKeep(scope)), destroyed: null };
    const destroyed = await destroyWorkstream(scope, { yes: true, archive: label, readReport });
    return { archive: findArchive(scope, label), changed: true, destroyed };
  },
});
