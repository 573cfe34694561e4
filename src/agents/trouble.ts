import { adapterNamed } from "../adapters/registry";
import { isOfAccount, type TurnError } from "../adapters/trouble";
import type { Context, Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { accountFor, accountOf } from "./account";
import { type AgentRow, reloadAgent } from "./agent";
import { transcriptOf } from "./conversation";
import { describeRest, END_RESTS, endRest, gistOf, type RestRow, restOf, toTrouble } from "./rests";
import { FULL_ACCESS } from "./roles";

export const NO_TROUBLE = { turnError: null, troubleKind: null };

/** A time that is worked out from "retry after" differs a little from one agent to the next. */
const SAME_RESET_MS = 5000;

function labelOf(agent: AgentRow): string {
  const { name, cli, role, host } = agent;
  const profile = accountOf(agent) === accountFor(cli, {}, host) ? "" : ` (${role === FULL_ACCESS ? name : role})`;
  return `${cli}${profile}${host ? ` on ${host}` : ""}`;
}

function announce(scope: Scope, agent: AgentRow, rest: RestRow): void {
  const data = { agent: agent.name, account: rest.label, ...toTrouble(rest) };
  const words = describeRest(data, scope.now());
  if (rest.kind === "auth") logEvent(scope, "account.refused", words, data);
  else logEvent(scope, "account.limited", `${words.replace(/\.$/, "")}. If that is wrong: ${END_RESTS}`, data);
}

function restAccount(scope: Scope, agent: AgentRow, kind: RestRow["kind"], error: TurnError): void {
  const { store, workstream } = scope;
  const now = scope.now();
  const found = restOf(scope, agent);
  const earlier = found?.kind === kind ? found : undefined;
  // Agents that were at work when the limit came all meet it, which is one refusal and not several in a row.
  const isNewTry = !earlier || (agent.promptedAt ?? 0) > earlier.refusedAt;
  const stillAhead = earlier?.resetsAt && earlier.resetsAt > now ? earlier.resetsAt : null;
  const resetsAt = error.resetsAt ?? stillAhead;
  if (!isNewTry && (resetsAt ?? 0) <= (earlier.resetsAt ?? 0) && (stillAhead || earlier.resetsAt === null)) return;
  const refusals = (earlier?.refusals ?? 0) + Number(isNewTry);
  const fields = { kind, message: gistOf(error.message), resetsAt, refusedAt: now, refusals };
  const owner = { workstreamId: workstream.id, account: accountOf(agent), label: labelOf(agent) };
  const rest = found ? store.update("rests", found, fields) : store.insert<RestRow>("rests", { ...owner, ...fields });
  const isNews = !earlier || Math.abs((resetsAt ?? 0) - (earlier.resetsAt ?? 0)) > SAME_RESET_MS;
  if (isNews) announce(scope, agent, rest);
}

/** Stores the error that ended an agent's turn, and rests its account if that is what was refused. */
export function recordTrouble(scope: Scope, agent: AgentRow, error: TurnError): AgentRow {
  return scope.store.write(() => {
    if (isOfAccount(error.kind)) restAccount(scope, agent, error.kind, error);
    return scope.store.update("agents", agent, { turnError: error.message, troubleKind: error.kind });
  });
}

/** A turn that the model has answered shows that the account works, unless it began before the refusal. */
export function recordAnswer(scope: Scope, agent: AgentRow): void {
  const rest = restOf(scope, agent);
  if (rest && (isOfAccount(agent.troubleKind) || (agent.promptedAt ?? 0) > rest.refusedAt))
    endRest(scope, rest, `${agent.name} got an answer`);
  scope.store.update("agents", agent, NO_TROUBLE);
}

/** Whether the CLI's hooks may have left out how its last turn ended, or when its limit resets. */
export function mayHaveUntoldError(context: Context, agent: AgentRow): boolean {
  const { troubleKind, hookState, hookAt, promptedAt, adapter } = agent;
  if (troubleKind) return troubleKind === "limit" && restOf(context, agent)?.resetsAt === null;
  const hasReportedEnd = hookState === "idle" && (hookAt ?? 0) >= (promptedAt ?? 0);
  return !hasReportedEnd || adapterNamed(adapter)?.recordsErrorsLate === true;
}

/** An error of the last turn of an agent that is not at work, which no hook has reported in full. */
export function findUnreportedError(context: Context, agent: AgentRow): TurnError | undefined {
  const { promptedAt, readyAt, troubleKind } = agent;
  if (promptedAt === null || readyAt === null) return undefined;
  const error = mayHaveUntoldError(context, agent) ? transcriptOf(context, agent)?.error : undefined;
  // A transcript still ends in an old error after a restart, or after a command such as /clear.
  const isOfLastTurn = (error?.at ?? 0) >= Math.max(promptedAt, readyAt);
  return isOfLastTurn && (!troubleKind || error?.resetsAt) ? error : undefined;
}

/** Looks for such an error and stores it. Gives the agent as it is then. */
export function noticeTrouble(scope: Scope, agent: AgentRow): AgentRow {
  const error = findUnreportedError(scope, agent);
  if (!error) return agent;
  return scope.store.write(() => {
    const { token, promptedAt } = reloadAgent(scope, agent);
    return token === agent.token && promptedAt === agent.promptedAt ? recordTrouble(scope, agent, error) : agent;
  });
}
