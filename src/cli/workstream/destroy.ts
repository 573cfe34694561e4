import { destroyWorkstream } from "../../crew/destroy";
import { resolveScope } from "../../workstreams/scope";
import { flag, text, yes } from "../options";
import { storeVerb } from "../verb";
import { describeDestruction } from "./shared";

export default storeVerb({
  usage: "destroy [workstream]",
  summary: "End a workstream's agents and session, saving all work first",
  example: "mu workstream destroy --yes",
  activity: "Saving the work, and ending the agents",
  options: {
    yes,
    archive: text("--archive <label>", "also put it in this archive"),
    noExport: flag("--no-export", "write no export first"),
  },
  // It may be ending the very pane that it runs in.
  handlesInterrupt: true,
  run: async (context, [name], options, { workstreamName }) =>
    destroyWorkstream(await resolveScope(context, name ?? workstreamName), options),
  print: describeDestruction,
});
