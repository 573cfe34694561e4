import { restoreRescue } from "../../workspaces/restore";
import { text } from "../options";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "restore <rescue>",
  summary: "Bring saved work back as a folder, with its commits",
  example: "mu workspace restore 3 --to ../recovered",
  options: { folder: text("--to <dir>", "a new or empty folder (default: one in the state folder)") },
  run: (context, [id], { folder }) => restoreRescue(context, id, folder),
  print: ({ rescue, path }) => `The work of ${rescue.agentName} is in ${path}`,
});
