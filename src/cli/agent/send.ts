import { sendMessage } from "../../messages/send";
import { requiredText } from "../input";
import { file } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "send <name> [text...]",
  summary: "Give an agent a prompt",
  example: 'mu agent send worker-1 "Run the tests"',
  options: { file },
  run: (scope, [name, text], options) => sendMessage(scope, name, requiredText(text, options.file)),
  print: ({ id, outcome }) => `Message ${id}: ${outcome}`,
});
