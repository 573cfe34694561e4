import { listOf } from "../../base/list";
import { listRescues } from "../../workspaces/rescue";
import { restoreRescue } from "../../workspaces/restore";
import { storeOperation } from "../operation";
import { text } from "../options";

export const workspaceRescued = storeOperation("reads", {
  usage: "rescued",
  summary: "List the work that was saved from workspaces, in any workstream",
  example: "mu workspace rescued",
  run: (context, _, { workstreamName }) => listOf(listRescues(context, workstreamName)),
});

export const workspaceRestore = storeOperation("adds", {
  usage: "restore <rescue>",
  summary: "Bring saved work back as a folder, with its commits",
  example: "mu workspace restore 3 --to ../recovered",
  options: { folder: text("--to <dir>", "a new or empty folder (default: one in the state folder)") },
  run: (context, { rescue: id, folder }) => restoreRescue(context, id, folder),
});
