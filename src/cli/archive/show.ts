import { findArchive } from "../../history/archives";
import { describeArchive } from "../history/shared";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "show <label>",
  summary: "Show what an archive holds",
  example: "mu archive show spring",
  run: (context, [label]) => ({ archive: findArchive(context, label) }),
  print: ({ archive }) => describeArchive(archive),
});
