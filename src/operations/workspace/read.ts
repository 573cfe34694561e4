import { listOf } from "../../base/list";
import { describeWorkspaces, workspaceCommits } from "../../workspaces/describe";
import { findWorkspace } from "../../workspaces/workspace";
import { operation } from "../operation";

export const workspaceList = operation("reads", {
  usage: "list",
  summary: "List the workspaces, and how each stands to the target",
  example: "mu workspace list",
  run: async (scope) => listOf(await describeWorkspaces(scope)),
});

export const workspacePath = operation("reads", {
  usage: "path <agent>",
  summary: "Print the folder of an agent's workspace",
  example: 'cd "$(mu workspace path worker-1)"',
  forWorkers: [],
  run(scope, { agent }) {
    const { agentName, host, path } = findWorkspace(scope, agent);
    return { agentName, path, host };
  },
});

export const workspaceCommitList = operation("reads", {
  usage: "commits <agent>",
  summary: "List an agent's commits that are not on the target yet",
  example: "mu workspace commits worker-1",
  run: async (scope, { agent }) => listOf(await workspaceCommits(scope, agent)),
});
