import { deleteArchive } from "../../history/archives";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "delete <label>",
  summary: "Delete an archive, after taking a snapshot",
  example: "mu archive delete spring",
  run: (context, [label]) => deleteArchive(context, label),
  print: ({ archive, snapshotId }) => `Deleted ${archive.label}. Snapshot ${snapshotId} still has it`,
});
