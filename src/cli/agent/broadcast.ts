import { exitCodeOf } from "../../base/errors";
import { broadcast } from "../../messages/address";
import { requiredText } from "../input";
import { file, text } from "../options";
import { verb } from "../verb";
import { describeSending } from "./shared";

export default verb({
  usage: "broadcast [text...]",
  summary: "Send one message to every running agent",
  example: 'mu agent broadcast "The schema has changed: refresh your workspace"',
  options: { role: text("--role <role>", "only to the agents of this role"), file },
  run: (scope, [words], options) => broadcast(scope, requiredText(words, options.file), options),
  print: ({ items }) =>
    items.map((item) => `${item.name}: ${describeSending(item)}`).join("\n") || "There is no agent to send it to",
  exitCode: ({ items }) => (items.some(({ outcome }) => outcome === "unconfirmed") ? exitCodeOf("TimeoutError") : 0),
});
