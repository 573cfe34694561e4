import { importExport } from "../../history/export";
import { describeImport, newName } from "../history/shared";
import { flag } from "../options";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "import <dir>",
  summary: "Make a workstream from an export",
  example: "mu workstream import ../auth-history --as auth-2",
  options: { as: newName, dryRun: flag("--dry-run", "only check it") },
  run: (context, [folder], options) => importExport(context, folder, options),
  print: describeImport,
});
