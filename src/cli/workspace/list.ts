import { listOf } from "../../base/list";
import { toWorkspace, workspacesOf } from "../../workspaces/workspace";
import { verb } from "../verb";
import { workspaceTable } from "./shared";

export default verb({
  usage: "list",
  summary: "List the workspaces",
  example: "mu workspace list",
  run: (scope) => listOf(workspacesOf(scope).map(toWorkspace)),
  print: ({ items }) => workspaceTable(items) || "No workspaces",
});
