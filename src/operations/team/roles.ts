import { listRoles } from "../../agents/roles";
import { listOf } from "../../base/list";
import { scopeOrNone } from "../../workstreams/scope";
import { storeOperation } from "../operation";

export const roleList = storeOperation("reads", {
  usage: "list",
  summary: "List the roles that --role takes here",
  example: "mu role list",
  run: async (context, _, { workstreamName }) => listOf(await listRoles(await scopeOrNone(context, workstreamName))),
});
