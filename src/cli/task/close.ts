import { listSome } from "../../base/text";
import { finishTask } from "../../crew/close-task";
import { describeHeldBack } from "../../landing/trim/warnings";
import { optionalText } from "../input";
import { flag } from "../options";
import { lines } from "../output";
import { verb } from "../verb";
import { evidence, listNeighbours } from "./shared";

export default verb({
  usage: "close <id>",
  summary: "Finish a task, which unblocks those that wait for it",
  example: 'mu task close build_auth --evidence "npm test passes"',
  activity: "Checking and saving the work",
  options: {
    ...evidence,
    ifReady: flag("--if-ready", "only if all its blockers are closed"),
    force: flag(
      "--force",
      "even if another agent owns it, or a repository inside cannot land; the lead also skips its check",
    ),
  },
  run: (scope, [id], options) =>
    finishTask(scope, id, { ...options, evidence: optionalText(options.evidence, options.file) }),
  print({ task, changed, blockedBy, unblocked, leftovers, heldBack, outsideFiles }) {
    if (blockedBy.length > 0) return `${task.name} stays ${task.status}: it waits for ${listNeighbours(blockedBy)}`;
    return lines(
      changed ? `Closed ${task.name}` : `${task.name} is already closed`,
      changed && task.landing === "pending" && `Its work is handed in, and lands with: mu land ${task.name}`,
      leftovers.length > 0 && `Not committed, and lands too: ${listSome(leftovers, 50)}`,
      heldBack.length > 0 && describeHeldBack(task.name, heldBack),
      outsideFiles.length > 0 && `Changed outside its files: ${listSome(outsideFiles)}`,
      unblocked.length > 0 && `Now ready: ${listSome(unblocked)}`,
    );
  },
});
