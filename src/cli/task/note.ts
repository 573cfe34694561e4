import { addNote } from "../../tasks/notes";
import { requiredText } from "../input";
import { file } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "note <id> [text...]",
  summary: "Add a note to a task",
  example: 'mu task note build_auth "Tokens expire after an hour"',
  options: { file },
  run: (scope, [id, text], options) => addNote(scope, id, requiredText(text, options.file)),
  print: ({ task }) => `Noted on ${task.name}`,
});
