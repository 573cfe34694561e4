import { listOf } from "../../base/list";
import { findOrphanWorkspaces, freeWorkspace } from "../../crew/free-workspace";
import { operation } from "../operation";
import { flag } from "../options";

export const workspaceFree = operation("destroys", {
  usage: "free <agent>",
  summary: "Remove a workspace, saving whatever is not on the target",
  example: "mu workspace free worker-1",
  options: { commit: flag("--commit", "first commit what is uncommitted to its branch") },
  run: (scope, { agent, ...options }) => freeWorkspace(scope, agent, options),
});

export const workspaceOrphans = operation("reads", {
  usage: "orphans",
  summary: "List the workspaces and folders that no running agent has",
  example: "mu workspace orphans",
  run: (scope) => listOf(findOrphanWorkspaces(scope)),
});
