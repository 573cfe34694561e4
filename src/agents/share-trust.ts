import { type Dialog, isAboutFolder } from "../adapters/dialog";
import { adapterNamed } from "../adapters/registry";
import { MusterError } from "../base/errors";
import { LEAD, SYSTEM } from "../base/limits";
import { pollFor } from "../base/time";
import { type Context, type Scope, scopeById } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import { withLock } from "../store/lock";
import { type AgentRow, agentsOf, dialogOf, inputLock, reloadAgent } from "./agent";
import { envOf, readingRecordsOf } from "./conversation";
import { alertOfDialog, isSameDialog } from "./dialogs";
import { type AgentChange, answerDialog, answerOnScreen } from "./keyboard";
import { launchOf } from "./launch";
import { observeAgent, observeLiveAgent } from "./observe";
import { isTrusted, recordTrust, startsInProject } from "./trusted";

// Each workspace is a new folder to a CLI, so a crew asks one question many times. A person answers it once.
// A no goes only to those that ask at that moment: most CLIs exit on it, and so could never be told otherwise.

const CLOSING_MS = 30_000;

/** Whether an agent, which shows this dialog, is asking what has been answered. */
type IsAsking = (agent: AgentRow, dialog: Dialog) => boolean;

const asksOfWorkspace: IsAsking = (agent, dialog) => agent.isAskedToTrust === 1 && isAboutFolder(dialog);

const forgetQuestion = (scope: Scope, agent: AgentRow): AgentRow =>
  scope.store.update("agents", agent, { isAskedToTrust: 0 });

/** Gives an agent the answer, if it shows the question. One that goes on showing it is left to a person. */
async function repeatAnswer(scope: Scope, agent: AgentRow, isAsking: IsAsking, isYes: boolean): Promise<void> {
  await withLock(inputLock(scope, agent.name), async () => {
    try {
      const observation = await observeLiveAgent(scope, agent);
      const dialog = dialogOf(observation.agent);
      if (!dialog || observation.agent.readyAt !== null || !isAsking(observation.agent, dialog)) return;
      if (isAboutFolder(dialog)) forgetQuestion(scope, agent);
      await answerOnScreen({ ...scope, caller: SYSTEM }, observation, isYes).catch((error) => {
        if (error.name !== "TimeoutError") throw error;
      });
      // A CLI that is starting may be slow to take the key, and draws other things meanwhile.
      const hasGone = async (): Promise<boolean> =>
        !isSameDialog(dialogOf((await observeAgent(scope, agent)).agent), dialog);
      if (await pollFor(hasGone, CLOSING_MS)) return;
    } catch (error) {
      if (!(error instanceof MusterError)) throw error;
    }
    const left = reloadAgent(scope, agent);
    if (left.status === "needs_permission") alertOfDialog(scope, left);
  });
}

async function tellOthers(scope: Scope, asker: AgentRow, isAsking: IsAsking, isYes: boolean): Promise<void> {
  const starting = agentsOf(scope).filter(({ readyAt, status }) => readyAt === null && status !== "terminated");
  const others = starting.filter(({ id, cli, paneId }) => id !== asker.id && cli === asker.cli && paneId !== null);
  await Promise.all(others.map((other) => repeatAnswer(scope, other, isAsking, isYes)));
}

function takeAnswer(scope: Scope, asker: AgentRow, isYes: boolean): Promise<void> {
  scope.store.write(() => {
    forgetQuestion(scope, asker);
    if (isYes) recordTrust(scope, asker.cli);
  });
  return tellOthers(scope, asker, asksOfWorkspace, isYes);
}

/** Answers an agent's dialog. The lead's answer to a question of trust also goes to the others that ask it. */
export async function answerForCrew(scope: Scope, reference: string, isYes: boolean): Promise<AgentChange> {
  const { asker, ...change } = await answerDialog(scope, reference, isYes);
  const question = dialogOf(asker);
  if (question?.kind !== "trust" || asker.readyAt !== null || scope.caller !== LEAD) return change;
  if (asksOfWorkspace(asker, question)) await takeAnswer(scope, asker, isYes);
  // Such as Codex's review of hooks, whose answer it saves for those that start later.
  else if (!isAboutFolder(question)) await tellOthers(scope, asker, (_, shown) => isSameDialog(shown, question), isYes);
  return change;
}

/** Says whether the agent's question had an answer already. */
export async function giveKnownTrust(scope: Scope, agent: AgentRow): Promise<boolean> {
  const dialog = dialogOf(agent);
  // Another process may be giving the answer just now, and then this waits for it.
  if (!dialog || !isAboutFolder(dialog) || !startsInProject(scope, agent) || !isTrusted(scope, agent.cli)) return false;
  await repeatAnswer(scope, agent, asksOfWorkspace, true);
  return true;
}

export const trustErrand: Errand<AgentRow, boolean | undefined> = errand("trust", (site, agent: AgentRow) => {
  const launch = launchOf(agent);
  const env = { ...envOf(site, agent), ...launch?.records?.env };
  return launch && readingRecordsOf(agent, () => adapterNamed(agent.adapter)?.readTrust?.(launch.cwd, env));
});

/** For an agent that has become ready, so that someone has answered it in its pane. */
async function learnAnswer(scope: Scope, agent: AgentRow): Promise<void> {
  const isYes = await trustErrand(scope, agent.host, agent);
  if (isYes === undefined) forgetQuestion(scope, agent);
  else await takeAnswer(scope, agent, isYes);
}

/** Finds out what any of these was answered in its pane, and gives a known yes to each that still asks. */
export async function shareTrust(context: Context, agents: AgentRow[]): Promise<void> {
  for (const asked of agents.filter(({ isAskedToTrust }) => isAskedToTrust)) {
    const scope = scopeById(context, asked.workstreamId, SYSTEM);
    const { agent } = await observeAgent(context, asked);
    if (!scope || !agent.isAskedToTrust) continue;
    await (agent.readyAt === null ? giveKnownTrust(scope, agent) : learnAnswer(scope, agent));
  }
}
