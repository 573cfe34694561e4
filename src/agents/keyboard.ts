import { answerAnyDialog } from "../adapters/any-program";
import { adapterNamed } from "../adapters/registry";
import type { Screen } from "../adapters/screen";
import { MusterError, type NextStep, step } from "../base/errors";
import { LEAD, SYSTEM } from "../base/limits";
import { plural } from "../base/text";
import { pollFor } from "../base/time";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import { withLock } from "../store/lock";
import { isKeyName, KEYS } from "../tmux/input";
import { type Agent, type AgentRow, agentDied, dialogOf, findLiveAgent, inputLock, isIdle, toAgent } from "./agent";
import {
  type LiveObservation,
  limitWaitOf,
  type Observation,
  observeAgent,
  observeLiveAgent,
  observeUntilSettled,
} from "./observe";
import { typeInPane } from "./pane";

export interface AgentChange {
  agent: Agent;
  changed: boolean;
}

const REACTION_MS = 5000;
const STOP_ATTEMPTS = 4;

/** Presses each key once the screen has taken the last, since keys that come together are read as one. */
async function pressKeys(
  scope: Scope,
  from: LiveObservation,
  keys: string[],
  kind: "key" | "named key" = "key",
): Promise<void> {
  const { agent, pane } = from;
  let shown = pane.screen;
  for (const [index, key] of keys.entries()) {
    if (!(await typeInPane(scope, agent, pane, { kind, text: key }))) throw agentDied(agent.name);
    if (index === keys.length - 1) return;
    const before = shown;
    await pollFor(async () => {
      shown = (await observeAgent(scope, agent)).pane?.screen;
      return shown !== before;
    }, 1000);
  }
}

async function observeUntil(
  scope: Scope,
  agent: AgentRow,
  isDone: (observation: Observation) => boolean,
): Promise<Observation | undefined> {
  return pollFor(async () => {
    const observation = await observeAgent(scope, agent);
    return (observation.agent.status === "terminated" || isDone(observation)) && observation;
  }, REACTION_MS);
}

export function keysForDialog(agent: AgentRow, screen: Screen, isYes: boolean): string[] | undefined {
  const adapter = adapterNamed(agent.adapter);
  const wait = adapter?.readLimitWait?.(screen);
  // At a limit, any row that sounds like a yes may spend money.
  if (wait) return isYes ? undefined : wait.keys;
  return adapter ? adapter.answerDialog(screen, isYes) : answerAnyDialog(screen, isYes);
}

export const stepForDialog = ({ agent, screen }: Observation): NextStep =>
  screen && keysForDialog(agent, screen, true)
    ? step("say yes, once", `mu agent approve ${agent.name}`)
    : step("answer it", `mu agent attach ${agent.name}`);

const byHand = (name: string): NextStep[] => [
  step("see it", `mu agent read ${name} -n 30`),
  step("answer it yourself", `mu agent attach ${name}`),
  step("or press its keys", `mu agent keys ${name} <keys>`),
];

/** Moves a menu's mark a row at a time, since after a lost arrow Enter would give another answer. Gives the keys that are left. */
async function moveToAnswer(scope: Scope, from: LiveObservation, keys: string[], isYes: boolean): Promise<string[]> {
  const [arrow, ...rest] = keys;
  if (arrow !== KEYS.up && arrow !== KEYS.down) return keys;
  const { agent } = from;
  await pressKeys(scope, from, [arrow]);
  const hasMoved = ({ screen }: Observation): boolean =>
    screen !== undefined && keysForDialog(agent, screen, isYes)?.join() === rest.join();
  if (await observeUntil(scope, agent, hasMoved)) return moveToAnswer(scope, from, rest, isYes);
  throw new MusterError(
    "TimeoutError",
    `${agent.name} does not take keys yet, so nothing was chosen`,
    byHand(agent.name),
  );
}

/** Answers the dialog that was just seen, and gives the agent as it is afterwards. The caller holds its input lock. */
export async function answerOnScreen(scope: Scope, observation: LiveObservation, isYes: boolean): Promise<AgentRow> {
  const { agent: row, screen } = observation;
  const { name } = row;
  const keys = keysForDialog(row, screen, isYes);
  if (!keys)
    throw new MusterError(
      "NoDialogError",
      `The dialog of ${name} has no plain ${isYes ? "yes" : "no"} for mu to give`,
      byHand(name),
    );
  await pressKeys(scope, observation, await moveToAnswer(scope, observation, keys, isYes));
  scope.store.write(() => {
    scope.store.run(
      "UPDATE agents SET hook_state = 'prompt', hook_at = ? WHERE id = ? AND hook_state = 'dialog' AND hook_at = ?",
      scope.now(),
      row.id,
      row.hookAt,
    );
    const said = `${isYes ? "Approved" : "Denied"} the dialog of ${name}`;
    const why = scope.caller === SYSTEM ? ", as another agent was told for this project" : "";
    logEvent(scope, isYes ? "agent.approved" : "agent.denied", said + why, { agent: name, ...dialogOf(row) });
  });
  // The next dialog may follow at once, so a change in the words counts too.
  const wordsOn = (shown?: Screen): string => shown?.lines.join("").replace(/\P{L}/gu, "") ?? "";
  const after = await observeUntil(
    scope,
    row,
    (later) => later.agent.status !== "needs_permission" || wordsOn(later.screen) !== wordsOn(screen),
  );
  if (!after) throw new MusterError("TimeoutError", `${name} still shows the same dialog`, byHand(name));
  return after.agent;
}

/** Answers the permission or trust dialog that is on screen now. `asker` is the agent as it was while it showed that. */
export function answerDialog(
  scope: Scope,
  reference: string,
  isYes: boolean,
): Promise<AgentChange & { asker: AgentRow }> {
  const row = findLiveAgent(scope, reference);
  return withLock(inputLock(scope, row.name), async () => {
    const observation = await observeLiveAgent(scope, row);
    const { agent: asker } = observation;
    if (asker.status !== "needs_permission")
      throw new MusterError(
        "NoDialogError",
        `${row.name} shows no dialog: it is ${asker.status}`,
        byHand(row.name).slice(0, 1),
      );
    const after = await answerOnScreen(scope, observation, isYes);
    // A worker's answer is for this agent alone, and must not be taken later for one that a person gave in the pane.
    if (asker.isAskedToTrust && scope.caller !== LEAD) scope.store.update("agents", after, { isAskedToTrust: 0 });
    return { agent: toAgent(scope, after), changed: true, asker };
  });
}

async function isStoppedByInterrupt(scope: Scope, row: AgentRow): Promise<boolean> {
  await interruptAgent(scope, row.name);
  return (await observeAgent(scope, row)).reading?.state !== "busy";
}

/** Leaves the menu, the countdown or the long retry in which a CLI waits for a limit to reset, so that it does not go on by itself. */
export async function leaveLimitWait(scope: Scope, name: string): Promise<void> {
  const row = findLiveAgent(scope, name);
  const isRetrying = await withLock(inputLock(scope, name), async () => {
    const observation = await observeLiveAgent(scope, row);
    const wait = limitWaitOf(observation);
    if (observation.reading.state === "busy") return wait !== undefined || observation.agent.troubleKind === "limit";
    if (!wait) return false;
    await pressKeys(scope, observation, await moveToAnswer(scope, observation, wait.keys, false));
    if (await observeUntil(scope, row, (later) => !limitWaitOf(later))) return false;
    throw new MusterError("TimeoutError", `${name} still waits for its limit to reset`, byHand(name));
  });
  if (isRetrying && !(await isStoppedByInterrupt(scope, row)))
    throw new MusterError("TimeoutError", `${name} goes on retrying at its limit`, byHand(name));
}

/** Presses keys by tmux's names for them, whatever is on the screen. */
export function sendKeys(scope: Scope, reference: string, keys: string[]): Promise<AgentChange> {
  const row = findLiveAgent(scope, reference);
  const { name } = row;
  const unknown = keys.find((key) => !isKeyName(key));
  if (unknown !== undefined || keys.length === 0)
    throw new MusterError("UsageError", `${JSON.stringify(unknown ?? "")} is no key, so none was pressed`, [
      step("name keys as tmux does", `mu agent keys ${name} Down Down Enter`),
      step("or send a text", `mu agent send ${name} <text>`),
    ]);
  return withLock(inputLock(scope, name), async () => {
    const before = await observeLiveAgent(scope, row);
    await pressKeys(scope, before, keys, "named key");
    // A password may be typed this way, so the keys themselves are not logged.
    logEvent(scope, "agent.keys", `Pressed ${plural(keys.length, "key")} in the pane of ${name}`, { agent: name });
    await pollFor(async () => (await observeAgent(scope, row)).pane?.screen !== before.pane.screen, 1000);
    return { agent: toAgent(scope, (await observeAgent(scope, row)).agent), changed: true };
  });
}

/** Some CLIs stop on two presses in quick succession. A loaded machine can make them too far apart, so they are tried again. */
async function stopTurn(scope: Scope, from: LiveObservation, keys: string[], attempt = 1): Promise<LiveObservation> {
  await pressKeys(scope, from, keys);
  await observeUntil(scope, from.agent, ({ agent, reading }) => isIdle(agent.status) || reading?.state === "idle");
  const after = await observeUntilSettled(scope, from.agent);
  const isMissed = keys.length > 1 && after.reading.state === "busy";
  return isMissed && attempt < STOP_ATTEMPTS ? stopTurn(scope, after, keys, attempt + 1) : after;
}

/** Stops the agent's turn with its CLI's own key. */
export function interruptAgent(scope: Scope, reference: string, { leavesDialog = false } = {}): Promise<AgentChange> {
  const row = findLiveAgent(scope, reference);
  const keys = adapterNamed(row.adapter)?.keys ?? {
    stop: [row.adapter === "shell" ? KEYS.ctrlC : KEYS.escape],
    clearDraft: [],
  };
  return withLock(inputLock(scope, row.name), async () => {
    // On an idle CLI the same key opens a menu.
    const before = await observeUntilSettled(scope, row);
    const { status } = before.agent;
    if (isIdle(status) || status === "spawning" || (leavesDialog && status === "needs_permission"))
      return { agent: toAgent(scope, before.agent), changed: false };
    const after = await stopTurn(scope, before, keys.stop);
    logEvent(scope, "agent.interrupted", `Interrupted ${row.name}`, { agent: row.name });
    if (after.reading.state === "busy")
      scope.warn(`${row.name} is still at work. See it with: mu agent read ${row.name}`);
    // Some CLIs put the stopped prompt back in the box, where it would hold up the queue as a draft.
    if (after.reading.draft && !before.reading.draft) await pressKeys(scope, after, keys.clearDraft);
    return { agent: toAgent(scope, after.agent), changed: true };
  });
}
