import { MusterError, step } from "../base/errors";
import { findProcess } from "../base/process-table";
import { type Scope, sessionName } from "../context/context";
import { logEvent } from "../journal/act";
import { withLock } from "../store/lock";
import { tmuxError } from "../tmux/client";
import { markPane, type Pane, surveyPanes } from "../tmux/panes";
import { serverOf } from "../workstreams/session";
import { type Agent, type AgentRow, lifeLock, lookUpAgent, toAgent } from "./agent";
import { observeUntilSettled } from "./observe";
import { paneFields } from "./open-pane";
import { adapterFor } from "./program";
import { checkAgentName, insertAgent, nameTaken, retireAgent } from "./register";

async function findPane(scope: Scope, reference: string): Promise<Pane> {
  const survey = await surveyPanes(serverOf(scope));
  if (survey.state === "unreachable") throw tmuxError(survey.reason);
  const panes = survey.state === "up" ? survey.panes.filter(({ isDead }) => !isDead) : [];
  const inSession = panes.filter(({ session }) => session === sessionName(scope.workstream));
  const pane =
    panes.find(({ paneId }) => paneId === `%${reference.replace(/^%/, "")}`) ??
    inSession.find(({ window, title }) => window === reference || title === reference);
  if (pane) return pane;
  throw new MusterError(
    "PaneNotFoundError",
    `No live pane ${reference}: give a pane's id, such as %3, or its window's name`,
    [step("see the panes that no agent owns", "mu agent list")],
  );
}

/** Makes an agent of a pane that someone started by hand. */
export async function adoptPane(
  scope: Scope,
  reference: string,
  options: { name?: string; cli?: string },
): Promise<{ agent: Agent; changed: boolean }> {
  const pane = await findPane(scope, reference);
  const owner = scope.store.get<AgentRow>("SELECT * FROM agents WHERE status != 'terminated' AND token = ?", pane.mark);
  if (owner?.workstreamId === scope.workstream.id && owner.name === (options.name ?? owner.name))
    return { agent: toAgent(scope, owner), changed: false };
  if (owner)
    throw new MusterError("AgentExistsError", `Pane ${pane.paneId} already belongs to the agent ${owner.name}`);
  const isUsable = (text: string): boolean =>
    /^[a-z0-9][a-z0-9_-]{0,39}$/.test(text) && text !== pane.command && !lookUpAgent(scope, text);
  const name = options.name ?? [pane.window].find(isUsable) ?? `pane-${pane.paneId.slice(1)}`;
  checkAgentName(name);
  return withLock(lifeLock(scope, name), async () => {
    const earlier = lookUpAgent(scope, name);
    if (earlier && earlier.status !== "terminated") throw nameTaken(earlier);
    const adapter = adapterFor(options.cli, pane.command);
    // A CLI that was started from the pane's shell is the terminal's foreground job.
    const programPid = findProcess(pane.pid)?.foregroundGroup;
    const agent = scope.store.write(() => {
      if (earlier) retireAgent(scope, earlier);
      logEvent(scope, "agent.adopted", `Adopted pane ${pane.paneId} as ${name}`, { agent: name });
      return insertAgent(scope, {
        name,
        cli: options.cli ?? pane.command,
        adapter,
        readyAt: scope.now(),
        ...paneFields(pane, programPid),
      });
    });
    await markPane(serverOf(scope), { paneId: pane.paneId, mark: agent.token });
    return { agent: toAgent(scope, (await observeUntilSettled(scope, agent)).agent), changed: true };
  });
}
