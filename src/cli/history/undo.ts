import { type List, listOf } from "../../base/list";
import { type Action, destroyedHere, recentActions, toAction } from "../../history/actions";
import { type Undoing, undo } from "../../history/undo";
import { lookUpWorkstream, scopeOrNone } from "../../workstreams/scope";
import { count, flag, yes } from "../options";
import { formatSteps, indent, lines } from "../output";
import { table } from "../table";
import { storeVerb } from "../verb";

const SHOWN = 10;

function describe({ action, dryRun, changed, changes, changeCount, cannotUndo, undoId }: Undoing): string {
  if (!changed && undoId !== null) return `Action ${action.id} is already undone, by action ${undoId}`;
  return lines(
    `${dryRun ? "Would undo" : "Undid"} action ${action.id}, by ${action.actor}: ${action.summary}`,
    ...changes
      .slice(0, SHOWN)
      .map(({ effect, what, columns }) =>
        indent(`${effect} ${what}${columns.length > 0 ? `: ${columns.join(", ")}` : ""}`),
      ),
    changeCount > SHOWN && indent(`and ${changeCount - SHOWN} more`),
    cannotUndo.length > 0 && "Beyond undo:",
    ...formatSteps(cannotUndo),
    dryRun ? `To go ahead: mu undo ${action.id} --yes` : `To take this back: mu undo ${undoId} --yes`,
  );
}

const actionTable = (actions: Action[]): string =>
  table(actions, {
    ID: ({ id }) => id,
    WHEN: ({ createdAt }) => createdAt,
    BY: ({ actor }) => actor,
    ACTION: ({ summary, undoneBy }) => `${undoneBy === null ? "" : "(undone) "}${summary}`,
  });

export default storeVerb({
  usage: "undo [action]",
  summary: "Take back one action, by default your last, and leave everyone else's alone",
  example: "mu undo --yes",
  options: {
    yes,
    list: flag("--list", "show the latest actions"),
    limit: count("-n, --limit <count>", "how many to list (default: 20)"),
  },
  async run(context, [id], options, { workstreamName }): Promise<Undoing | List<Action>> {
    const name = workstreamName ?? (context.env.MU_SESSION || undefined);
    const destroyed = destroyedHere(context, name);
    const { caller, workstream } = await scopeOrNone(
      context,
      name && !lookUpWorkstream(context, name) && destroyed.length > 0 ? null : name,
      id !== undefined,
    );
    const workstreamIds = [workstream.id, ...destroyed];
    if (options.list) return listOf(recentActions(context, workstreamIds, options.limit || 20).map(toAction));
    return undo(context, { caller, workstreamIds }, id, options.yes ?? false);
  },
  print: (result) => ("items" in result ? actionTable(result.items) || "No actions" : describe(result)),
});
