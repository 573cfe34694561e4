import { listOf } from "../../base/list";
import { findConflicts } from "../../landing/conflicts";
import { diffOf } from "../../landing/diff";
import { operation } from "../operation";
import { count, flag } from "../options";

export const diff = operation("reads", {
  usage: "diff <name>",
  summary: "Show the work of a task or an agent, uncommitted files included",
  example: "mu diff build_auth --stat",
  forWorkers: ["stat", "number"],
  options: {
    stat: flag("--stat", "only the files, and how much each changed"),
    number: count("--number <n>", "one of a task's submissions, as mu task show lists them"),
  },
  run: (scope, { name, ...options }) => diffOf(scope, name, options),
});

export const conflicts = operation("reads", {
  usage: "conflicts",
  summary: "Show which agents will collide with each other or the target",
  example: "mu conflicts",
  forWorkers: [],
  run: async (scope) => listOf(await findConflicts(scope)),
});
