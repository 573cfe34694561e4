import { openTask } from "../../tasks/status";
import { verb } from "../verb";

export default verb({
  usage: "open <id>",
  summary: "Put a task back in the queue, whatever its status",
  example: "mu task open build_auth",
  run: (scope, [id]) => openTask(scope, id),
  print: ({ task, changed }) => (changed ? `Opened ${task.name}` : `${task.name} is already open`),
});
