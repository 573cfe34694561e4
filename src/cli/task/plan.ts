import { proposePlan } from "../../crew/plan-approval";
import { requiredText } from "../input";
import { file } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "plan <id> [text...]",
  summary: "Put your plan for a task to the lead",
  example: 'mu task plan build_auth "Add a sessions table, then the middleware"',
  options: { file },
  run: (scope, [id, text], options) => proposePlan(scope, id, requiredText(text, options.file)),
  print: ({ task }) =>
    task.plan === "approved"
      ? `That plan for ${task.name} is already approved`
      : `The plan for ${task.name} is with the lead. End your turn: the verdict comes as a message`,
});
