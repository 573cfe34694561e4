import { MusterError, step } from "../base/errors";
import { LEAD } from "../base/limits";
import type { Context, Scope } from "../context/context";
import { agentOfPane } from "./scope";

/** The caller's name, if a run started it. Its pane tells even when its variables have been changed. */
export function callingRunAgent(context: Context): string | undefined {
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

/** A reviewer only judges: it does no task, and decides the fate of none in any other way. */
export function refuseReviewer({ store, workstream }: Scope, name: string, task: string): void {
  const sql = "SELECT is_reviewer FROM agents WHERE workstream_id = ? AND name = ? AND closed_at IS NULL";
  if (name === LEAD || !store.number(sql, workstream.id, name)) return;
  throw new MusterError("NotAllowedError", `${name} is a reviewer, so it can only judge the work that it was given`, [
    step("approve that", `mu task approve ${task}`),
    step("or send it back", `mu task revise ${task} <text>`),
  ]);
}
