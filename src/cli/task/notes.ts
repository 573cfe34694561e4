import { listOf } from "../../base/list";
import { notesOf } from "../../tasks/notes";
import { findTask } from "../../tasks/task";
import { count, flag, moment } from "../options";
import { verb } from "../verb";
import { describeNotes } from "./shared";

export default verb({
  usage: "notes <id>",
  summary: "Show a task's notes, oldest first",
  example: "mu task notes build_auth --tail 3",
  options: {
    tail: count("--tail <count>", "only the last few"),
    since: moment("--since <time>", "only since a time, or for the last while, such as 10m"),
    sinceClaim: flag("--since-claim", "only since it was last claimed"),
  },
  run: (scope, [id], options) => listOf(notesOf(scope, findTask(scope, id), options)),
  print: ({ items }) => describeNotes(items) || "No notes",
});
