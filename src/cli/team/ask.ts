import { afterCommit } from "../../crew/after-commit";
import { askLead } from "../../messages/questions";
import { requiredText } from "../input";
import { file, timeout } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "ask [text...]",
  summary: "Ask the lead a question, and wait for the reply",
  example: 'mu ask "Should expired tokens be deleted, or kept?"',
  activity: "Waiting for the lead",
  ifInterrupted: "The question stands, and its reply will come as a message",
  options: { timeout, file },
  run: (scope, [text], options) =>
    askLead(scope, requiredText(text, options.file), options.timeout ?? 600, () => afterCommit(scope)),
  print: ({ answer }) => answer,
});
