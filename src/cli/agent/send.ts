import { exitCodeOf } from "../../base/errors";
import { sendTo } from "../../messages/address";

import { requiredText } from "../input";
import { file, flag, timeout } from "../options";
import { verb } from "../verb";
import { describeSending } from "./shared";

export default verb({
  usage: "send <name> [text...]",
  summary: "Give an agent a prompt, now or as soon as it can take one",
  example: 'mu agent send worker-1 "Run the tests"',
  activity: "Sending",
  ifInterrupted: "The message may be stored, so look with mu agent outbox before you send it again",
  options: {
    now: flag("--now", "steer it even if it is busy"),
    fresh: flag("--fresh", "clear its context first"),
    wait: flag("--wait", "if the message is queued, wait until it has gone out"),
    timeout,
    file,
  },
  run: (scope, [name, text], options) => sendTo(scope, name, requiredText(text, options.file), options),
  print: describeSending,
  exitCode: ({ outcome }) => (outcome === "unconfirmed" ? exitCodeOf("TimeoutError") : 0),
});
