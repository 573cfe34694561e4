import { changeBlockers } from "../../tasks/edges";
import { required } from "../options";
import { verb } from "../verb";
import { blockedBy, describeBlockers } from "./shared";

export default verb({
  usage: "reparent <id>",
  summary: 'Replace all of a task\'s blockers. -b "" leaves it none',
  example: "mu task reparent build_auth -b design_auth",
  options: { blockedBy: required(blockedBy) },
  run: (scope, [id], options) => changeBlockers(scope, id, options.blockedBy, "replace"),
  print: describeBlockers,
});
