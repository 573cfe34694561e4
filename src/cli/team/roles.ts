import { listRoles } from "../../agents/roles";
import { listOf } from "../../base/list";
import { excerpt } from "../../base/text";
import { scopeOrNone } from "../../workstreams/scope";
import { table } from "../table";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "list",
  summary: "List the roles that --role takes here",
  example: "mu role list",
  run: async (context, _args, _options, { workstreamName }) =>
    listOf(await listRoles(await scopeOrNone(context, workstreamName))),
  print: ({ items }) =>
    table(items, {
      ROLE: ({ name }) => name,
      EDITS: ({ mayEdit }) => (mayEdit ? "yes" : "no"),
      CLI: ({ cli }) => cli,
      MODEL: ({ model }) => model,
      FILE: ({ path }) => path,
      ABOUT: ({ description }) => description && excerpt(description),
    }),
});
