import type { Session } from "../adapters/adapter";
import { adapterNamed } from "../adapters/registry";
import {
  type Agent,
  type AgentRow,
  agentsOf,
  findAgent,
  lifeLock,
  queuedFor,
  reloadAgent,
  toAgent,
} from "../agents/agent";
import { sessionOf, transcriptOf } from "../agents/conversation";
import { endProgram } from "../agents/end";
import { fetchRecords } from "../agents/host-records";
import { afterProjectMove, type Launch, launchOf } from "../agents/launch";
import { chooseProgram } from "../agents/program";
import { startAgent } from "../agents/start";
import { NO_TROUBLE } from "../agents/trouble";
import { MusterError, messageOf, step } from "../base/errors";
import type { List } from "../base/list";
import { shellLine } from "../base/shell";
import { randomToken } from "../base/text";
import type { Scope } from "../context/context";
import { hostFlag } from "../hosts/address";
import { isHostError } from "../hosts/failures";
import { hasFolder } from "../hosts/folders";
import { reachHost } from "../hosts/reach";
import { act, logEvent } from "../journal/act";
import { callCourier } from "../messages/courier";
import { cancelMessage, type MessageRow, reloadMessage } from "../messages/message";
import { briefsOfLostTasks, giveUpOnPasted } from "../messages/recipient";
import { enqueue, pushQueue, type Sending, toSending } from "../messages/send";
import { briefForTakingOver } from "../prompts/brief";
import { withLock } from "../store/lock";
import { claimTask } from "../tasks/claim";
import { tasksLostBy } from "../tasks/held-up";
import { claimsOf } from "../tasks/queries";
import { reconcileHost } from "./reconcile-host";
import { markRestartFailed } from "./repairs";

export interface Restart {
  agent: Agent;
  /** `lost` is a fresh start where a conversation should have come back. */
  conversation: "resumed" | "fresh" | "lost";
  /** What became of the brief that another CLI was given. */
  message?: Sending;
}

/** Forgets all that was known of the old pane. */
const NO_PANE = {
  paneId: null,
  readyAt: null,
  idleScreen: null,
  promptLine: null,
  boxHint: null,
  isAskedToTrust: 0,
  hookState: null,
  hookAt: null,
  ...NO_TROUBLE,
};

const programFields = ({ cli, adapter, launch }: AgentRow): Partial<AgentRow> => ({ cli, adapter, launch });

async function relaunch(scope: Scope, agent: AgentRow, launch: Launch, resume?: Session): Promise<AgentRow> {
  await endProgram(scope, reloadAgent(scope, agent));
  const session = resume ? {} : { sessionId: null, transcript: null, promptedAt: null };
  const row = scope.store.write(() => {
    giveUpOnPasted(scope, agent.name);
    return scope.store.update("agents", agent, {
      ...NO_PANE,
      ...programFields(agent),
      ...session,
      token: randomToken(),
      status: "spawning",
      statusSince: scope.now(),
    });
  });
  return startAgent(scope, row, launch, resume);
}

async function resumeOrStartFresh(
  scope: Scope,
  agent: AgentRow,
  launch: Launch,
  fresh: boolean,
): Promise<[AgentRow, Restart["conversation"]]> {
  const hasTalked = !fresh && agent.promptedAt !== null;
  let why = adapterNamed(agent.adapter)
    ? "its saved conversation cannot be found"
    : `mu cannot resume a conversation of ${agent.cli}`;
  if (!fresh) await fetchRecords(scope, agent);
  if (!fresh && transcriptOf(scope, agent)) {
    try {
      return [await relaunch(scope, agent, launch, sessionOf(agent)), "resumed"];
    } catch (error) {
      if (!(error instanceof MusterError && error.name === "AgentDiedOnSpawnError")) throw error;
      why = `its CLI would not open the conversation. ${error.message}`;
    }
  }
  const started = await relaunch(scope, agent, launch);
  if (hasTalked) scope.warn(`${agent.name} starts with no memory of its work, so brief it again: ${why}`);
  return [started, hasTalked ? "lost" : "fresh"];
}

export interface RestartOptions {
  fresh?: boolean;
  cli?: string;
  model?: string;
}

/** The agent and its launch with the CLI and model that were asked for. One CLI's arguments and model mean nothing to another. */
function changeProgram(
  scope: Scope,
  agent: AgentRow,
  launch: Launch,
  { cli, model }: RestartOptions,
): [AgentRow, Launch] {
  const program = cli === undefined || cli === agent.cli ? undefined : chooseProgram(scope, { cli, host: agent.host });
  if (program && launch.args.length > 0)
    scope.warn(`${cli} is started without the arguments that were for ${agent.cli}: ${shellLine(launch.args)}`);
  const changed = program
    ? { ...launch, command: program.command, args: [], model }
    : { ...launch, model: model ?? launch.model };
  const { cli: key, adapter } = program ?? agent;
  if (model && !adapterNamed(adapter)) scope.warn(`mu does not know how to give ${key} a model`);
  return [{ ...agent, cli: key, adapter, launch: JSON.stringify(changed) }, changed];
}

async function briefAnew(scope: Scope, agent: AgentRow): Promise<Sending | undefined> {
  const [task] = claimsOf(scope, agent.name);
  if (!task) return undefined;
  const message = enqueue(scope, agent, briefForTakingOver(scope, agent, task), { briefedTaskId: task.id });
  await pushQueue(scope, agent, message);
  return toSending(reloadMessage(scope, message));
}

/** A brief that outlived its agent would set the new program to work on a task that may be another's by then. */
const withdrawBriefs = (scope: Scope, name: string): MessageRow[] =>
  scope.store.write(() => {
    const briefs = briefsOfLostTasks(scope, name);
    for (const { id } of briefs) cancelMessage(scope, id);
    return briefs;
  });

/** Starts an agent again in its folder, with its conversation and with those of its tasks that nobody else has taken. */
export function restartAgent(
  scope: Scope,
  reference: string,
  { onlyIfDead, takesNoTask, ...options }: RestartOptions & { onlyIfDead?: boolean; takesNoTask?: boolean },
): Promise<Restart> {
  const { name } = findAgent(scope, reference);
  return withLock(lifeLock(scope, name), async () => {
    const before = findAgent(scope, name);
    if (onlyIfDead && before.status !== "terminated") return { agent: toAgent(scope, before), conversation: "resumed" };
    const stored = launchOf(before);
    const launch = stored && afterProjectMove(scope, stored);
    const spawn = shellLine(["mu", "agent", "spawn", name, ...hostFlag(before.host)]);
    const anew = [step("start a new one", `mu agent close ${name} && ${spawn}`)];
    if (!launch)
      throw new MusterError("UsageError", `${name} was adopted, so mu does not know how it was started`, anew);
    if (before.host !== null) await reachHost(scope, before.host);
    if (!(await hasFolder(scope, before.host, launch.cwd)))
      throw new MusterError("WorkspaceNotFoundError", `The folder of ${name} is gone: ${launch.cwd}`, anew);
    if (scope.workstream.sandbox === "on" && launch.sandbox === undefined)
      throw new MusterError(
        "SandboxError",
        `${name} was started before the sandbox was on, and would run outside it`,
        anew,
      );
    const [wanted, newLaunch] = changeProgram(scope, before, launch, options);
    const isOtherCli = wanted.cli !== before.cli;
    const fresh = isOtherCli || options.fresh === true;
    const withdrawn = withdrawBriefs(scope, name);
    const [agent, conversation] = await resumeOrStartFresh(scope, wanted, newLaunch, fresh).catch(async (error) => {
      const left = reloadAgent(scope, before);
      // After a broken line, its keeper finds out whether the program started.
      if (left.token !== before.token && !isHostError(error)) {
        // The conversation may yet be resumed, once whatever stopped the CLI is put right.
        scope.store.update("agents", left, {
          ...programFields(before),
          sessionId: before.sessionId,
          transcript: before.transcript,
          promptedAt: before.promptedAt,
        });
        await markRestartFailed(scope, left, "it did not start again");
      }
      throw error;
    });
    act(scope, () => {
      logEvent(scope, "agent.restarted", `Restarted ${name} (conversation: ${conversation})`, {
        agent: name,
        conversation,
      });
      for (const task of takesNoTask ? [] : tasksLostBy(scope, name)) {
        claimTask(scope, task.name, name, { force: true });
        const brief = withdrawn.findLast(({ briefedTaskId }) => briefedTaskId === task.id);
        if (brief && !isOtherCli) enqueue(scope, agent, brief.text, { briefedTaskId: task.id });
      }
    });
    const message = isOtherCli ? await briefAnew(scope, agent) : undefined;
    if (queuedFor(scope, name) > 0) await callCourier(scope, agent);
    return { agent: toAgent(scope, reloadAgent(scope, agent)), conversation, message };
  });
}

export interface Resumption extends List<Restart> {
  failed: { name: string; message: string }[];
}

/** No keeper may have been running to notice a death there, as after both machines have been restarted. */
async function findDeathsOnHosts(scope: Scope): Promise<void> {
  const hosts = new Set(agentsOf(scope).flatMap(({ host, status }) => (status !== "terminated" && host) || []));
  const look = async (host: string): Promise<void> => {
    await reachHost(scope, host);
    const { observations } = await reconcileHost(scope, host, () => false);
    // The keeper may be in the middle of recording the same death.
    for (const { agent } of observations)
      if (agent.status === "terminated") await withLock(lifeLock(scope, agent.name), async () => {});
  };
  const warn = (error: unknown): void => scope.warn(`${messageOf(error)}. Its agents may or may not be alive`);
  await Promise.all([...hosts].map((host) => look(host).catch(warn)));
}

/** Brings back every agent that died. One that cannot start does not hold up the others. */
export async function resumeAgents(scope: Scope): Promise<Resumption> {
  await findDeathsOnHosts(scope);
  const dead = agentsOf(scope).filter(({ status }) => status === "terminated");
  const failed: Resumption["failed"] = [];
  const restart = (name: string): Promise<Restart | undefined> =>
    restartAgent(scope, name, { onlyIfDead: true }).catch(
      (error) => void failed.push({ name, message: messageOf(error) }),
    );
  const items = (await Promise.all(dead.map(({ name }) => restart(name)))).filter((each) => each !== undefined);
  return { items, count: items.length, failed };
}
