import { MusterError, step } from "../base/errors";
import type { Context } from "../context/context";
import { agentOfPane } from "./scope";

/** The caller's name, if a run started it. Its pane tells even when its variables have been changed. */
function callingRunAgent(context: Context): string | undefined {
  const { MU_AGENT_NAME: name, MU_SESSION: workstreamName } = context.env;
  const wasStartedByRun = (who: { name?: string; workstreamName?: string } | undefined): boolean =>
    who?.name !== undefined &&
    context.store.number(
      `SELECT count(*) FROM agents a JOIN workstreams w ON w.id = workstream_id
       WHERE seat IS NOT NULL AND closed_at IS NULL AND a.name = ? AND w.name = coalesce(?, w.name)`,
      who.name,
      who.workstreamName || null,
    ) > 0;
  return [{ name, workstreamName }, agentOfPane(context)].find(wasStartedByRun)?.name;
}

/** Nobody watches a run's agents, so they may not change what their own work is judged by. */
export function refuseRunAgent(context: Context, act: string): void {
  const name = callingRunAgent(context);
  if (name === undefined) return;
  throw new MusterError("NotAllowedError", `${name} was started by a run, so it cannot ${act}`, [
    step("if that is needed, ask the lead", "mu ask <question>"),
    step("or leave your task to a person", "mu task fail <task> <why>"),
  ]);
}
