import { createArchive } from "../../history/archives";
import { describeArchive } from "../history/shared";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "create <label>",
  summary: "Start an empty archive",
  example: "mu archive create spring",
  run: (context, [label]) => createArchive(context, label),
  print: ({ archive }) => describeArchive(archive),
});
