import { listOf } from "../../base/list";
import { listMemories } from "../../workstreams/memory";
import { table } from "../table";
import { verb } from "../verb";

export default verb({
  usage: "list",
  summary: "List the facts",
  example: "mu memory list",
  run: (scope) => listOf(listMemories(scope)),
  print: ({ items }) =>
    table(items, { ID: ({ id }) => id, FROM: ({ author }) => author, FACT: ({ text }) => text }) || "No facts",
});
