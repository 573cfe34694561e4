import { changeBlockers } from "../../tasks/edges";
import { list, required } from "../options";
import { verb } from "../verb";
import { describeBlockers } from "./shared";

export default verb({
  usage: "block <id>",
  summary: "Make a task wait for others",
  example: "mu task block build_auth --by design_auth",
  options: { by: required(list("--by <ids>", "the tasks that it is to wait for")) },
  run: (scope, [id], { by }) => changeBlockers(scope, id, by, "add"),
  print: describeBlockers,
});
