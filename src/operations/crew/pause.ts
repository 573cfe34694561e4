import { pauseCrew } from "../../crew/pause";
import { operation } from "../operation";

export const pause = operation("adds", {
  usage: "pause",
  summary: "Interrupt every worker, and hold dispatch, queued prompts and landing until mu resume",
  example: "mu pause",
  activity: "Stopping the agents",
  run: pauseCrew,
});
