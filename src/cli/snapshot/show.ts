import { showSnapshot } from "../../history/snapshot-files";
import { snapshotTable } from "../history/shared";
import { lines, section } from "../output";
import { table } from "../table";
import { bareVerb } from "../verb";

export default bareVerb({
  usage: "show <snapshot>",
  summary: "Show what a snapshot holds",
  example: "mu snapshot show 3",
  run: (processContext, [id]) => showSnapshot(processContext, id),
  print: ({ snapshot, workstreams }) =>
    lines(
      snapshotTable([snapshot]),
      section("Workstreams", table(workstreams, { NAME: ({ name }) => name, TASKS: ({ taskCount }) => taskCount })),
    ),
});
