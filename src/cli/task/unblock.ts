import { changeBlockers } from "../../tasks/edges";
import { list, required } from "../options";
import { verb } from "../verb";
import { describeBlockers } from "./shared";

export default verb({
  usage: "unblock <id>",
  summary: "Stop a task waiting for others",
  example: "mu task unblock build_auth --by design_auth",
  options: { by: required(list("--by <ids>", "the tasks that it is no longer to wait for")) },
  run: (scope, [id], { by }) => changeBlockers(scope, id, by, "remove"),
  print: describeBlockers,
});
