import { exitCodeOf } from "../../base/errors";
import { splitList } from "../../base/list";
import { waitForAgents } from "../../crew/wait-agents";
import { flag, timeout } from "../options";
import { formatSteps, lines } from "../output";
import { verb } from "../verb";

export default verb({
  usage: "wait <names...>",
  summary: "Wait until agents are idle with nothing queued, or in a dialog",
  example: "mu agent wait worker-1 worker-2 --any",
  activity: "Waiting for the agents",
  ifInterrupted: "The agents go on",
  options: { any: flag("--any", "return when the first one is"), timeout },
  run: (scope, [names], options) => waitForAgents(scope, splitList(...names), options),
  print: ({ all, timedOut, nextSteps }) =>
    lines(timedOut && "Timed out", ...all.map(({ name, status }) => `${name} is ${status}`), ...formatSteps(nextSteps)),
  exitCode: ({ timedOut }) => (timedOut ? exitCodeOf("TimeoutError") : 0),
});
