import { exitCodeOf } from "../../base/errors";
import { dispatch } from "../../crew/dispatch";
import { describeSending } from "../agent/shared";
import { text } from "../options";
import { lines } from "../output";
import { verb } from "../verb";

export default verb({
  usage: "dispatch [task]",
  summary: "Hand a task to an agent: claim, fresh workspace, fresh context and brief",
  example: "mu dispatch build_auth --to worker-1",
  activity: "Handing the task over",
  options: { to: text("--to <agent>", "the agent (default: an idle one)") },
  run: (scope, [task], options) => dispatch(scope, task, options),
  print: ({ task, agent, changed, message }) =>
    lines(
      `${agent.name} ${changed ? "is now" : "is already"} working on ${task.name}: ${task.title}`,
      message && !/^(delivered|sent)$/.test(message.outcome) && describeSending(message),
    ),
  exitCode: ({ message }) => (message?.outcome === "unconfirmed" ? exitCodeOf("TimeoutError") : 0),
});
