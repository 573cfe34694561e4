import { type List, listOf } from "../../base/list";
import { type Action, destroyedHere, recentActions, toAction } from "../../history/actions";
import { type Undoing, undo } from "../../history/undo";
import { lookUpWorkstream, scopeOrNone } from "../../workstreams/scope";
import { storeOperation } from "../operation";
import { count, flag, yes } from "../options";

export const undoAction = storeOperation("destroys", {
  usage: "undo [action]",
  summary: "Take back one action, by default your last, and leave everyone else's alone",
  example: "mu undo --yes",
  options: {
    yes,
    list: flag("--list", "show the latest actions"),
    limit: count("-n, --limit <count>", "how many to list (default: 20)"),
  },
  async run(context, { action: id, ...options }, { workstreamName }): Promise<Undoing | List<Action>> {
    const name = workstreamName ?? (context.env.MU_SESSION || undefined);
    const destroyed = destroyedHere(context, name);
    const isDestroyed = name && !lookUpWorkstream(context, name) && destroyed.length > 0;
    const { caller, workstream } = await scopeOrNone(context, isDestroyed ? null : name, id !== undefined);
    const workstreamIds = [workstream.id, ...destroyed];
    if (options.list) return listOf(recentActions(context, workstreamIds, options.limit || 20).map(toAction));
    return undo(context, { caller, workstreamIds }, id, options.yes ?? false);
  },
});
