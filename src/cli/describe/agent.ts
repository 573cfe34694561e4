import { type Agent, describeWork } from "../../agents/agent";
import { nameTrouble } from "../../agents/rests";
import { exitCodeOf } from "../../base/errors";
import { formatDuration } from "../../base/text";
import type { Restart } from "../../crew/restart";
import type { Orphan } from "../../crew/roster";
import type { Sending } from "../../messages/send";
import { hostColumn, table } from "../table";

/** A table's last column, which is left out while no agent has any trouble. */
export const troubleColumn = (agents: Agent[]): Record<string, (agent: Agent) => string | null> =>
  agents.some(({ trouble }) => trouble)
    ? { TROUBLE: ({ trouble }) => trouble && nameTrouble(trouble, Date.now()) }
    : {};

export const agentTable = (agents: Agent[]): string =>
  table(agents, {
    AGENT: "name",
    CLI: "cli",
    ...hostColumn(agents),
    STATUS: "status",
    FOR: ({ statusSince }) => formatDuration(Date.now() - Date.parse(statusSince)),
    QUEUED: ({ queued }) => queued || null,
    ...(agents.some(({ sandbox }) => sandbox) && { SANDBOX: ({ sandbox }: Agent) => (sandbox ? "on" : "off") }),
    TASKS: describeWork,
    ...troubleColumn(agents),
  });

const describeOrphan = ({ paneId, window, command }: Orphan): string =>
  `${paneId} runs ${command} in ${window}. Adopt it with: mu agent adopt ${paneId}`;

export const describeOrphans = (orphans: Orphan[]): string => orphans.map(describeOrphan).join("\n");

const WAITS = {
  starting: "it has started",
  busy: "its turn ends",
  dialog: "its dialog is answered",
  draft: "the draft in its input box is gone",
  paused: "mu resume has ended the pause",
  unreachable: "the line to its host is back",
};

export function describeSending({ id, outcome, reason }: Sending): string {
  if (reason === "draft")
    return `Message ${id} is queued (draft), and goes out by itself when ${WAITS.draft}. If that is only a hint that the program shows: mu agent outbox --send ${id}`;
  if (reason) return `Message ${id} is queued (${reason}), and goes out by itself when ${WAITS[reason]}`;
  if (outcome !== "unconfirmed") return `Message ${id} was ${outcome}`;
  return `Message ${id} is unconfirmed: it may or may not have arrived. Look with mu agent read before you send it again`;
}

export const exitCodeOfSending = (sending?: Sending | null): number =>
  sending?.outcome === "unconfirmed" ? exitCodeOf("TimeoutError") : 0;

const CONVERSATIONS = {
  resumed: "with its conversation",
  fresh: "with a new conversation",
  lost: "WITHOUT its conversation",
};

export function describeRestart({ agent, conversation, message }: Restart): string {
  const back = `${agent.name} is back (${agent.status}), ${CONVERSATIONS[conversation]}`;
  if (agent.tasks.length === 0) return back;
  const next = message ? `Its brief: ${describeSending(message)}` : `To set it going: mu dispatch ${agent.tasks[0]}`;
  return `${back}, and owns ${agent.tasks.join(", ")}. ${next}`;
}
