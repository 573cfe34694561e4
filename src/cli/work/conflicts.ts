import { listOf } from "../../base/list";
import { listSome } from "../../base/text";
import { findConflicts } from "../../landing/conflicts";
import { verb } from "../verb";

export default verb({
  usage: "conflicts",
  summary: "Show which agents will collide with each other or the target",
  example: "mu conflicts",
  run: async (scope) => listOf(await findConflicts(scope)),
  print: ({ items }) =>
    items.map(({ a, b, files }) => `${a} and ${b} collide in ${listSome(files, 20)}`).join("\n") || "No conflicts",
});
