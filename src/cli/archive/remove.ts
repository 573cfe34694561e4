import { removeFromArchive } from "../../history/archives";
import { describeArchive } from "../history/shared";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "remove <label>",
  summary: "Take a workstream out of an archive: its only one, or the one that -w names",
  example: "mu archive remove spring -w auth",
  run: (context, [label], _, { workstreamName }) => removeFromArchive(context, label, workstreamName),
  print: ({ archive }) => describeArchive(archive),
});
