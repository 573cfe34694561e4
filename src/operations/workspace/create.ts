import { createWorkspace } from "../../workspaces/create";
import { recreateWorkspace, refreshWorkspace } from "../../workspaces/reset";
import { operation } from "../operation";
import { flag, text } from "../options";
import { backend } from "./options";

export const workspaceCreate = operation("adds", {
  usage: "create <agent>",
  summary: "Make a working copy, which an agent of that name will start in",
  example: "mu workspace create worker-1",
  activity: "Making the workspace",
  options: {
    backend,
    from: text("--from <ref>", "where it starts (default: the target)"),
    host: text("--host <dest>", "make it on another machine, as ssh names that"),
  },
  run: (scope, { agent, ...options }) => createWorkspace(scope, agent, options),
});

export const workspaceRefresh = operation("destroys", {
  usage: "refresh <agent>",
  summary: "Move a workspace's work onto the target's tip",
  example: "mu workspace refresh worker-1",
  run: (scope, { agent }) => refreshWorkspace(scope, agent),
});

export const workspaceRecreate = operation("destroys", {
  usage: "recreate <agent>",
  summary: "Make a workspace as new, at the target's tip",
  example: "mu workspace recreate worker-1",
  activity: "Making the workspace",
  options: { force: flag("--force", "even if it holds work, which is saved first") },
  run: (scope, { agent, ...options }) => recreateWorkspace(scope, agent, options),
});
