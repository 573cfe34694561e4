import { endAllRests } from "../../agents/rests";
import { endPause } from "../../crew/pause";
import { restartAgent, resumeAgents } from "../../crew/restart";
import { operation } from "../operation";
import { flag, text } from "../options";
import { model } from "./options";

export const agentRestart = operation("runs", {
  usage: "restart <name>",
  summary: "Start an agent again, with its folder, conversation and tasks",
  example: "mu agent restart worker-1",
  activity: "Starting the agent",
  options: {
    fresh: flag("--fresh", "with a new conversation"),
    cli: text("--cli <key>", "on another CLI, which starts fresh with the brief of the task in hand"),
    model,
  },
  run: (scope, { name, ...options }) => restartAgent(scope, name, options),
});

export const resume = operation("runs", {
  usage: "resume",
  summary: "End a pause, and bring back every agent that died, with its workspace, conversation and task",
  example: "mu resume",
  activity: "Starting the agents",
  options: {
    endRests: flag("--end-rests", "also let a run use the accounts that rest after a limit or a refused log-in"),
  },
  async run(scope, { endRests }) {
    const endedRests = endRests ? endAllRests(scope) : [];
    // The dead come back first, so that they have their tasks again before a run can hand those out.
    const resumption = await resumeAgents(scope);
    return { ...resumption, endedRests, wasPaused: await endPause(scope) };
  },
});
