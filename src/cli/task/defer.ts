import { setAside } from "../../tasks/status";
import { verb } from "../verb";
import { cascade, describeSettingAside } from "./shared";

export default verb({
  usage: "defer <id>",
  summary: "Put a task off. It still blocks those that wait for it",
  example: "mu task defer build_auth",
  options: cascade,
  run: (scope, [id], options) => setAside(scope, id, "DEFERRED", options),
  print: (result) => describeSettingAside("defer", result),
});
