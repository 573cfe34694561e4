import { listSome } from "../../base/text";
import { showTask } from "../../tasks/queries";
import { NO_FILE } from "../../tasks/stored-plan";
import { flag } from "../options";
import { colors, lines, section } from "../output";
import { fields, table } from "../table";
import { verb } from "../verb";
import { describeNotes, formatRoi, listNeighbours } from "./shared";

export default verb({
  usage: "show <id>",
  summary: "Show a task with its blockers, dependents and notes",
  example: "mu task show build_auth",
  options: { context: flag("--context", "also all that its plan says beside the tasks") },
  run: (scope, [id], options) => showTask(scope, id, options),
  print: ({ task, blockers, dependents, notes, submissions, context }) =>
    lines(
      `${colors.bold(task.name)}: ${task.title}`,
      fields({
        status: task.status,
        "needs a person": task.needsPerson,
        owner: task.ownerName,
        landing: task.landing,
        roi: `${formatRoi(task)} (impact ${task.impact}, effort ${task.effortDays}d)`,
        files: task.files.join(", "),
        role: task.role,
        check: task.check,
        plan: task.plan ?? (task.needsPlan && "needed"),
        from: task.planSource !== NO_FILE && task.planSource,
        group: task.isGroup && "it closes with its parts",
        "waits for": listNeighbours(blockers, 50),
        "holds up": listNeighbours(dependents, 50),
      }),
      section("Description", task.description.trimEnd()),
      section(
        "Submissions",
        table(submissions, {
          NUMBER: ({ number }) => number,
          STATE: ({ state }) => state,
          AGENT: ({ agentName }) => agentName,
          COMMIT: ({ commit }) => commit.slice(0, 10),
          "LANDED AS": ({ landedCommits }) =>
            listSome(
              landedCommits.map((id) => id.slice(0, 10)),
              3,
            ),
          "HELD BACK": ({ heldBack }) => listSome(heldBack, 3),
          WHY: ({ reason }) => reason,
        }),
      ),
      section("Notes", describeNotes(notes)),
      section("Context", context ?? ""),
    ),
});
