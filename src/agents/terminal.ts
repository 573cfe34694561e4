import { MusterError, step } from "../base/errors";
import { shellLine } from "../base/shell";
import { lastLines, stripControls } from "../base/text";
import { type Scope, sessionName } from "../context/context";
import { checkHostStep } from "../hosts/failures";
import { lookUpHost } from "../hosts/hosts";
import { gistOfComplaint, sshOnTerminal } from "../hosts/ssh";
import { attach, attachCommand } from "../tmux/sessions";
import { openSession } from "../workstreams/session";
import { type AgentRow, findAgent, findLiveAgent, serverOfAgent } from "./agent";
import { observeLiveAgent } from "./observe";
import { readPaneOf } from "./pane";

/** The last lines of the agent's pane, scrollback included. Zero lines means all of them. */
export async function readAgent(scope: Scope, reference: string, lines = 100): Promise<{ scrollback: string }> {
  const agent = findAgent(scope, reference);
  const text = agent.paneId ? await readPaneOf(scope, agent) : "";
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
  const session = sessionName(scope.workstream);
  const command = agent?.host ? attachOnHost(scope, agent, agent.host) : attachCommand(server, session, agent?.paneId);
  if (hasTerminal) await attach(server, command, scope.signal, agent?.host ? failureOn(agent.host, agent) : undefined);
  return { command: shellLine(command), attached: hasTerminal };
}

const failureOn =
  (host: string, { name }: AgentRow) =>
  (complaint: string): MusterError =>
    new MusterError("HostError", `The pane of ${name} on ${host} cannot be shown: ${gistOfComplaint(complaint)}`, [
      step("see how it stands", `mu agent show ${name}`),
      checkHostStep(host),
    ]);

/** tmux refuses a terminal that its machine does not know, and few servers know Ghostty or kitty. */
const ON_KNOWN_TERMINAL = 'infocmp >/dev/null 2>&1 || export TERM=xterm-256color; exec "$0" "$@"';

function attachOnHost(scope: Scope, { socket, paneId }: AgentRow, host: string): string[] {
  const [, ...words] = attachCommand({ socket, env: {} }, sessionName(scope.workstream), paneId);
  // ssh runs this in no log-in shell, so with neither the user's PATH nor their locale.
  const tmux = [lookUpHost(scope, host)?.tmux ?? "tmux", "-u", ...words];
  return sshOnTerminal(host, shellLine(["sh", "-c", ON_KNOWN_TERMINAL, ...tmux]));
}
