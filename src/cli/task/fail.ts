import { failTask } from "../../tasks/status";
import { requiredText } from "../input";
import { file } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "fail <id> [text...]",
  summary: "Say why a task cannot be done. Its work is saved, and it waits for a person",
  example: 'mu task fail build_auth "The plan names an API that does not exist"',
  activity: "Saving the work",
  options: { file },
  run: (scope, [id, text], options) => failTask(scope, id, requiredText(text, options.file)),
  print: ({ task, changed }) => `${task.name} ${changed ? "now" : "already"} waits for a person`,
});
