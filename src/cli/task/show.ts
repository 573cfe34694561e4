import { showTask } from "../../tasks/queries";
import { colors, lines, section } from "../output";
import { fields } from "../table";
import { verb } from "../verb";
import { describeNotes, formatRoi, listNeighbours } from "./shared";

export default verb({
  usage: "show <id>",
  summary: "Show a task with its blockers, dependents and notes",
  example: "mu task show build_auth",
  run: (scope, [id]) => showTask(scope, id),
  print: ({ task, blockers, dependents, notes }) =>
    lines(
      `${colors.bold(task.name)}: ${task.title}`,
      fields({
        status: task.status,
        owner: task.ownerName,
        landing: task.landing,
        roi: `${formatRoi(task)} (impact ${task.impact}, effort ${task.effortDays}d)`,
        files: task.files.join(", "),
        role: task.role,
        check: task.check,
        plan: task.plan ?? (task.needsPlan && "needed"),
        "waits for": listNeighbours(blockers, 50),
        "holds up": listNeighbours(dependents, 50),
      }),
      section("Description", task.description.trimEnd()),
      section("Notes", describeNotes(notes)),
    ),
});
