import { listOf } from "../../base/list";
import { locateState } from "../../context/context";
import { listSnapshots } from "../../store/snapshots";
import { snapshotTable } from "../history/shared";
import { bareVerb } from "../verb";

export default bareVerb({
  usage: "list",
  summary: "List the snapshots",
  example: "mu snapshot list",
  run: (processContext) => listOf(listSnapshots(locateState(processContext).databasePath)),
  print: ({ items }) => snapshotTable(items) || "No snapshots",
});
