import { listOf } from "../../base/list";
import { plural } from "../../base/text";
import { locateState } from "../../context/context";
import { pruneSnapshots } from "../../store/snapshots";
import { bareVerb } from "../verb";

export default bareVerb({
  usage: "prune",
  summary: "Delete all but the newest ten manual and ten automatic snapshots",
  example: "mu snapshot prune",
  run: (processContext) => listOf(pruneSnapshots(locateState(processContext).databasePath)),
  print: ({ count }) => `Deleted ${plural(count, "snapshot")}`,
});
