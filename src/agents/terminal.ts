import { MusterError, step } from "../base/errors";
import { shellLine } from "../base/shell";
import { lastLines, stripControls } from "../base/text";
import { type Scope, sessionName } from "../context/context";
import { readPane } from "../tmux/panes";
import { attach, attachCommand } from "../tmux/sessions";
import { openSession } from "../workstreams/session";
import { addressOf, findAgent, findLiveAgent, serverOfAgent } from "./agent";
import { observeLiveAgent } from "./observe";

/** The last lines of the agent's pane, scrollback included. Zero lines means all of them. */
export async function readAgent(scope: Scope, reference: string, lines = 100): Promise<{ scrollback: string }> {
  const agent = findAgent(scope, reference);
  const text = agent.paneId ? await readPane(serverOfAgent(scope, agent), addressOf(agent)) : "";
  if (text !== undefined) return { scrollback: stripControls(lines ? lastLines(text, lines) : text) };
  if (agent.status !== "terminated") await observeLiveAgent(scope, agent);
  throw new MusterError("AgentDiedError", `The pane of ${agent.name} is gone, and its text with it`, [
    step("read its conversation", `mu transcript ${agent.name} --agent`),
    step("see what it did", `mu log --source ${agent.name}`),
  ]);
}

/** Shows the session or one agent's pane. With no terminal to show it on, only gives the command that would. */
export async function attachTo(
  scope: Scope,
  reference: string | undefined,
  hasTerminal: boolean,
): Promise<{ command: string; attached: boolean }> {
  const agent = reference === undefined ? undefined : findLiveAgent(scope, reference);
  const server = agent ? serverOfAgent(scope, agent) : await openSession(scope);
  const command = attachCommand(server, sessionName(scope.workstream), agent?.paneId);
  if (hasTerminal) await attach(server, command, scope.signal);
  return { command: shellLine(command), attached: hasTerminal };
}
