import { replyTo } from "../../messages/questions";
import { requiredText } from "../input";
import { file } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "reply <message> [text...]",
  summary: "Answer a question or a message",
  example: 'mu reply 7 "Keep them for 30 days"',
  options: { file },
  run: (scope, [id, text], options) => replyTo(scope, id, requiredText(text, options.file)),
  print: ({ recipient, changed, wasWaiting }) =>
    changed ? `Replied to ${recipient}${wasWaiting ? "" : ", as a message"}` : `${recipient} already has that reply`,
});
