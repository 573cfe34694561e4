import { listOf } from "../../base/list";
import { listArchives } from "../../history/archives";
import { describeArchive } from "../history/shared";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "list",
  summary: "List the archives",
  example: "mu archive list",
  run: (context) => listOf(listArchives(context)),
  print: ({ items }) => items.map(describeArchive).join("\n") || "No archives",
});
