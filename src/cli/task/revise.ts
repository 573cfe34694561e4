import { revisePlan } from "../../crew/plan-approval";
import { requiredText } from "../input";
import { file } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "revise <id> [text...]",
  summary: "Send a task's plan back, saying what to change",
  example: 'mu task revise build_auth "Reuse the existing tokens table"',
  options: { file },
  run: (scope, [id, text], options) => revisePlan(scope, id, requiredText(text, options.file)),
  print: ({ task }) => `Sent the plan for ${task.name} back`,
});
