import { plural } from "../../base/text";
import { restoreSnapshot } from "../../crew/restore-snapshot";
import { yes } from "../options";
import { lines } from "../output";
import { bareVerb } from "../verb";

export default bareVerb({
  usage: "restore <snapshot>",
  summary: "Bring every workstream's tasks, notes and settings back to a snapshot",
  example: "mu snapshot restore 3 --yes",
  options: { yes },
  run: (processContext, [id], options) => restoreSnapshot(processContext, id, options.yes ?? false),
  print: ({ snapshot, dryRun, rowCount, keptAt }) =>
    lines(
      `${dryRun ? "Would restore" : "Restored"} snapshot ${snapshot.id}, of ${snapshot.createdAt}: ${rowCount === null ? "the whole database, which is damaged" : plural(rowCount, "row")}`,
      dryRun ? `To go ahead: mu snapshot restore ${snapshot.id} --yes` : `What was there before is in ${keptAt}`,
    ),
});
