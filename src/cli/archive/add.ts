import { destroyWorkstream } from "../../crew/destroy";
import { addToArchive, findArchive } from "../../history/archives";
import { describeArchive } from "../history/shared";
import { flag } from "../options";
import { lines } from "../output";
import { verb } from "../verb";
import { describeDestruction } from "../workstream/shared";

export default verb({
  usage: "add <label>",
  summary: "Put the workstream's tasks, notes and log in an archive",
  example: "mu archive add spring --destroy",
  options: { destroy: flag("--destroy", "then destroy the workstream") },
  run: async (scope, [label], { destroy }) => {
    if (!destroy) return { ...addToArchive(scope, label), destroyed: null };
    const destroyed = await destroyWorkstream(scope, { yes: true, archive: label });
    return { archive: findArchive(scope, label), changed: true, destroyed };
  },
  print: ({ archive, destroyed }) => lines(describeArchive(archive), destroyed && describeDestruction(destroyed)),
});
