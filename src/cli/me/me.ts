import { whoAmI } from "../../reports/me";
import { lines, section } from "../output";
import { fields } from "../table";
import { taskTable } from "../task/shared";
import { verb } from "../verb";

export default verb({
  usage: "me",
  summary: "Show who is calling, with their workspace and tasks",
  example: "mu me",
  run: whoAmI,
  print: ({ name, workstreamName, agent, workspace, tasks }) =>
    lines(
      fields({ name, workstream: workstreamName, role: agent?.role, workspace: workspace?.path }),
      section("Tasks", taskTable(tasks)),
    ),
});
