import { diffOf } from "../../landing/diff";
import { count, flag } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "diff <name>",
  summary: "Show the work of a task or an agent, uncommitted files included",
  example: "mu diff build_auth --stat",
  options: {
    stat: flag("--stat", "only the files, and how much each changed"),
    number: count("--number <n>", "one of a task's submissions, as mu task show lists them"),
  },
  run: (scope, [name], options) => diffOf(scope, name, options),
  print: ({ diff }) => diff,
});
