import { readStats } from "../../reports/stats";
import { operation } from "../operation";

export const stats = operation("reads", {
  usage: "stats",
  summary: "Show the time, attempts and tokens of each task and agent",
  example: "mu stats",
  run: readStats,
});
