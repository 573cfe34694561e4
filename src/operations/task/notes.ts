import { listOf } from "../../base/list";
import { addNote, notesOf } from "../../tasks/notes";
import { findTask } from "../../tasks/task";
import { operation } from "../operation";
import { count, flag, moment, textFile } from "../options";

export const taskNote = operation("adds", {
  usage: "note <id> [text...]",
  summary: "Add a note to a task",
  example: 'mu task note build_auth "Tokens expire after an hour"',
  forWorkers: ["file"],
  options: { file: textFile("text") },
  run: (scope, { id, text }) => addNote(scope, id, text),
});

export const taskNotes = operation("reads", {
  usage: "notes <id>",
  summary: "Show a task's notes, oldest first",
  example: "mu task notes build_auth --tail 3",
  forWorkers: ["tail", "since", "sinceClaim"],
  options: {
    tail: count("--tail <count>", "only the last few"),
    since: moment("--since <time>", "only since a time, or for the last while, such as 10m"),
    sinceClaim: flag("--since-claim", "only since it was last claimed"),
  },
  run: (scope, { id, ...options }) => listOf(notesOf(scope, findTask(scope, id), options)),
});
