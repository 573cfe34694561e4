import { approvePlan } from "../../crew/plan-approval";
import { verb } from "../verb";

export default verb({
  usage: "approve <id>",
  summary: "Approve someone else's plan for a task",
  example: "mu task approve build_auth",
  run: (scope, [id]) => approvePlan(scope, id),
  print: ({ task, changed }) => `The plan for ${task.name} is ${changed ? "" : "already "}approved`,
});
