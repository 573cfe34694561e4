import type { LimitWait } from "../adapters/adapter";
import { type Dialog, isAboutFolder } from "../adapters/dialog";
import { LEAD } from "../base/limits";
import { lockPath, type Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { isLocked } from "../store/lock";
import { type AgentRow, dialogOf } from "./agent";
import { isTrusted, startsInProject } from "./trusted";

const ASKS: Record<Dialog["kind"], string> = {
  trust: "asks for trust",
  permission: "asks for permission",
  login: "asks you to log in",
  update: "offers an update",
  other: "shows a dialog",
};

export function describeDialog(agent: AgentRow): string {
  const { kind, gist } = dialogOf(agent) ?? { kind: "other", gist: "" };
  if (agent.isAskedToTrust && kind === "trust")
    return `${agent.name} shows the question whether to trust this project, and one answer serves every ${agent.cli} agent`;
  return `${agent.name} ${ASKS[kind]}${kind === "login" ? ` to ${agent.cli}` : ""}${gist && `: ${gist}`}`;
}

/** Spaces are ignored, since a pane that is resized wraps the same words in other places. */
export function isSameDialog(one: Dialog | null, other: Dialog | null): boolean {
  const keyOf = (dialog: Dialog | null): string => `${dialog?.kind}${dialog?.gist.replace(/\s/g, "").slice(0, 100)}`;
  return keyOf(one) === keyOf(other);
}

export function alertOfDialog(scope: Scope, agent: AgentRow): void {
  logEvent(scope, "agent.dialog", describeDialog(agent), { agent: agent.name, ...dialogOf(agent) });
}

/** A run closes the menu that a limit opens in a worker's pane, so that needs no person. */
export const isLeftToRun = (scope: Scope, { name }: AgentRow, wait: LimitWait | undefined): boolean =>
  wait !== undefined && name !== LEAD && isLocked(lockPath(scope, "run"));

/** Stores a new dialog of an agent whose status says that it shows one, and alerts a person unless they have answered it before. */
export function recordDialog(scope: Scope, agent: AgentRow, dialog: Dialog, wait?: LimitWait): AgentRow {
  // Once it has been ready, a model may have drawn what is on its screen.
  const isAsked = isAboutFolder(dialog) && agent.readyAt === null && startsInProject(scope, agent);
  const row = scope.store.update("agents", agent, {
    dialogKind: dialog.kind,
    dialogGist: dialog.gist,
    isAskedToTrust: isAsked ? 1 : undefined,
  });
  const isAnsweredByMu = isAsked ? isTrusted(scope, agent.cli) : isLeftToRun(scope, agent, wait);
  if (!isAnsweredByMu) alertOfDialog(scope, row);
  return row;
}
