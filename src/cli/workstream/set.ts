import { changeSettings } from "../../workstreams/settings";
import { verb } from "../verb";
import { describeSettings, settings } from "./shared";

export default verb({
  usage: "set",
  summary: "Change the settings, or show them. An empty value clears one",
  example: 'mu workstream set --gate "npm test"',
  options: settings,
  run: (scope, _, options) => changeSettings(scope, options),
  print: ({ workstream }) => describeSettings(workstream),
});
