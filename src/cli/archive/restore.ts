import { restoreArchive } from "../../history/archives";
import { describeImport, newName } from "../history/shared";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "restore <label>",
  summary: "Make a workstream from an archive: its only one, or the one that -w names",
  example: "mu archive restore spring --as auth-2",
  options: { as: newName },
  run: (context, [label], { as }, { workstreamName }) => restoreArchive(context, label, workstreamName, as),
  print: describeImport,
});
