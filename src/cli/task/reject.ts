import { setAside } from "../../tasks/status";
import { verb } from "../verb";
import { cascade, describeSettingAside } from "./shared";

export default verb({
  usage: "reject <id>",
  summary: "Decide against a task. It still blocks those that wait for it",
  example: "mu task reject build_auth --cascade --yes",
  options: cascade,
  run: (scope, [id], options) => setAside(scope, id, "REJECTED", options),
  print: (result) => describeSettingAside("reject", result),
});
