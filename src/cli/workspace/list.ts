import { listOf } from "../../base/list";
import { describeWorkspaces } from "../../workspaces/describe";
import { verb } from "../verb";
import { workspaceTable } from "./shared";

export default verb({
  usage: "list",
  summary: "List the workspaces, and how each stands to the target",
  example: "mu workspace list",
  run: async (scope) => listOf(await describeWorkspaces(scope)),
  print: ({ items }) => workspaceTable(items) || "No workspaces",
});
