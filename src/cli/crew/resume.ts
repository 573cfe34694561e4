import { exitCodeOf } from "../../base/errors";
import { resumeAgents } from "../../crew/restart";
import { describeRestart } from "../agent/shared";
import { lines } from "../output";
import { verb } from "../verb";

export default verb({
  usage: "resume",
  summary: "Bring back every agent that died, with its workspace, conversation and task",
  example: "mu resume",
  activity: "Starting the agents",
  run: resumeAgents,
  print: ({ items, failed }) =>
    lines(...items.map(describeRestart), ...failed.map(({ name, message }) => `${name} is still dead. ${message}`)) ||
    "No agent has died",
  exitCode: ({ failed }) => (failed.length > 0 ? exitCodeOf("AgentDiedOnSpawnError") : 0),
});
