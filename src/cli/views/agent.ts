import { nameTrouble } from "../../agents/rests";
import { excerpt, listSome } from "../../base/text";
import type { AGENT, AGENT_UPKEEP, INTERNAL } from "../../operations/catalog";
import { agentTable, describeOrphans, describeRestart, describeSending, exitCodeOfSending } from "../describe/agent";
import { describeRemoval, placeOfWorkspace } from "../describe/workspace";
import { lines, section, waitView } from "../output";
import { fields, table } from "../table";
import type { Views } from "../verb";

export default {
  "agent spawn": {
    print: ({ agent, workspace, changed, message }) =>
      lines(
        `${changed ? `Spawned ${agent.name}` : `${agent.name} is already running`} (${agent.cli}, ${agent.status === "needs_input" ? "ready for a prompt" : agent.status})${agent.host ? ` on ${agent.host}` : ""}${workspace ? ` in ${workspace.path}` : ""}`,
        agent.dialog &&
          `It shows a dialog${agent.dialog.gist && ` (${agent.dialog.gist})`}. See it with: mu agent read ${agent.name}`,
        message && describeSending(message),
      ),
    exitCode: ({ message }) => exitCodeOfSending(message),
  },
  "agent send": { print: describeSending, exitCode: exitCodeOfSending },
  "agent broadcast": {
    print: ({ items }) =>
      items.map((item) => `${item.name}: ${describeSending(item)}`).join("\n") || "There is no agent to send it to",
    exitCode: ({ items }) => Math.max(0, ...items.map(exitCodeOfSending)),
  },
  "agent read": ({ scrollback }) => scrollback,
  "agent list": ({ items, orphans }) =>
    lines(
      agentTable(items) || "No agents. Start one with: mu agent spawn worker-1 --workspace",
      section("Orphan panes", describeOrphans(orphans)),
    ),
  "agent show": ({ agent, workspace, evidence: { reason, screen, hook } }) =>
    fields({
      agent: `${agent.name} (${agent.cli}, ${agent.role})`,
      status: `${agent.status}, since ${agent.statusSince}`,
      host: agent.host,
      sandbox: agent.sandbox ? "on" : null,
      because: reason,
      dialog: agent.dialog && [agent.dialog.kind, agent.dialog.gist].filter(Boolean).join(": "),
      trouble: agent.trouble && `${nameTrouble(agent.trouble, Date.now())}: ${agent.trouble.message}`,
      screen: screen && `${screen.rule}${screen.hasDraft ? ", and an unsent draft" : ""}`,
      "last report": hook && `${hook.event}, at ${hook.at}`,
      pane: agent.paneId && `${agent.paneId}, in window ${agent.window}`,
      tasks: agent.tasks.join(", "),
      queued: agent.queued || null,
      workspace: workspace?.path,
    }),
  "agent wait": waitView(({ name, status }) => `${name} is ${status}`),
  "agent ask": ({ answer }) => answer,
  "agent outbox"(result) {
    if ("outcome" in result) return describeSending(result);
    if ("message" in result) return `Message ${result.message.id} is ${result.changed ? "" : "already "}cancelled`;
    return (
      table(result.items, {
        ID: "id",
        FROM: "sender",
        TO: "recipient",
        STATE: ({ state, reason }) => (reason ? `${state} (${reason})` : state),
        TEXT: ({ text }) => excerpt(text),
      }) || "Nothing is waiting"
    );
  },
  "agent approve": ({ agent }) => `Approved. ${agent.name} is ${agent.status}`,
  "agent deny": ({ agent }) => `Denied. ${agent.name} is ${agent.status}`,
  "agent interrupt": ({ agent, changed }) =>
    `${changed ? "Interrupted" : "Nothing to interrupt"}. ${agent.name} is ${agent.status}`,
  "agent keys": ({ agent }) =>
    `Pressed. ${agent.name} is ${agent.status}. See it with: mu agent read ${agent.name} -n 30`,
  "agent restart": describeRestart,
  "agent free": ({ agent, changed }) => `${agent.name} is ${changed ? "" : "already "}free`,
  "agent kick": ({ agentName, signal, processes }) =>
    `Sent ${signal} to ${listSome(processes.map(({ name, pid }) => `${name} (${pid})`))} in ${agentName}`,
  "agent adopt": ({ agent, changed }) =>
    `Pane ${agent.paneId} is ${changed ? "now" : "already"} ${agent.name} (${agent.cli}, ${agent.status})`,
  "agent close": ({ agentName, changed, released, workspace, freed }) =>
    lines(
      changed ? `Closed ${agentName}` : `${agentName} is already closed`,
      released.length > 0 && `Open again: ${listSome(released)}`,
      workspace &&
        `Its workspace holds unmerged work, so it stays${workspace.branch ? `, on ${workspace.branch}` : ""}: ${placeOfWorkspace(workspace)}`,
      freed && describeRemoval(freed),
    ),
  "agent drain": ({ count }) => `Typed ${count}`,
  "agent lookout": () => "",
} satisfies Views<typeof AGENT & typeof AGENT_UPKEEP & typeof INTERNAL>;
