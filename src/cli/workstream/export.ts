import { exportFolder, writeExport } from "../../history/export";
import { recordOf } from "../../history/record";
import { describeExport, out } from "../history/shared";
import { verb } from "../verb";

export default verb({
  usage: "export",
  summary: "Write the workstream as Markdown to read, and JSON to import",
  example: "mu workstream export --out ../auth-history",
  options: { out },
  run: (scope, _, options) => writeExport(recordOf(scope), exportFolder(scope, scope.workstream.name, options.out)),
  print: describeExport,
});
