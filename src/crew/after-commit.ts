import { leadsAtWork } from "../agents/lists";
import { labelWindows } from "../agents/window-labels";
import { SYSTEM } from "../base/limits";
import { type Context, scopeById } from "../context/context";
import { hostsInUse } from "../hosts/hosts";
import { hasAlerts } from "../journal/alerts";
import { startJob } from "../messages/courier";
import { pendingStops } from "../tasks/stops";
import { followReviewSettings } from "../tasks/submission-transitions";

/** Does what a commit may have left to do: reviews, stops, window labels, lines' keepers, alerts, and a lookout for each lead at work. */
export async function afterCommit(context: Context): Promise<void> {
  const { env } = context;
  followReviewSettings(context);
  if (pendingStops(context).length > 0) await (await import("./stops")).carryOutStops(context);
  // What starts inside Codex's sandbox has no network and ends with the command, so the rest is left to another process.
  if (env.CODEX_SANDBOX || env.CODEX_SANDBOX_NETWORK_DISABLED) return;
  await labelWindows(context);
  const hosts = hostsInUse(context);
  if (hosts.length > 0) (await import("../hosts/start-keeper")).startKeepers(context, hosts);
  if (hasAlerts(context)) await (await import("./pass-on-alerts")).passOnAlerts(context);
  for (const lead of leadsAtWork(context)) {
    const scope = scopeById(context, lead.workstreamId, SYSTEM);
    if (scope) await startJob(scope, lead, "lookout");
  }
}
