import { listOf } from "../../base/list";
import { exportArchive } from "../../history/archives";
import { describeExport, out } from "../history/shared";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "export <label>",
  summary: "Write each workstream of an archive as Markdown and JSON",
  example: "mu archive export spring --out ../spring",
  options: { out },
  run: (context, [label], options) => listOf(exportArchive(context, label, options.out)),
  print: ({ items }) => items.map(describeExport).join("\n") || "It holds nothing",
});
