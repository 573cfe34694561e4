import { finishRun, startRun, writePlan } from "../support/plans";

/** Runs a plan with scripted agents as its workers and its reviewers. */
export const run = (crew, tasks, ...flags) =>
  finishRun(startRun(crew, writePlan(crew, tasks), "--reviewer", "read-only", ...flags));
