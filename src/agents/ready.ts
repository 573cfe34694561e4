import { existsSync } from "node:fs";
import { textBeforeCursor } from "../adapters/any-program";
import { digestOf } from "../base/text";
import { pollFor } from "../base/time";
import type { Scope } from "../context/context";
import { type AgentRow, agentFolder, reloadAgent } from "./agent";
import { launchFileIn } from "./launch-file";
import { type Observation, observeAgent } from "./observe";

const KNOWN_CLI_START_MS = 60_000;
const OTHER_START_MS = 5000;
/** For how long any other program must do nothing to count as waiting for input. A blank screen says less. */
const QUIET_MS = { drawn: 250, blank: 800 };

function markReady(scope: Scope, { agent, screen, reading }: Observation, isIdle: boolean): AgentRow {
  return scope.store.write(() => {
    const current = reloadAgent(scope, agent);
    const promptLine = isIdle && screen ? textBeforeCursor(screen) : undefined;
    // Nobody has typed yet, so what stands in the box is the program's own.
    const boxHint = (isIdle && reading?.draft) || undefined;
    if (current.status !== "spawning") return scope.store.update("agents", current, { promptLine, boxHint });
    const idleScreen = isIdle && reading ? digestOf(reading.body) : null;
    const now = scope.now();
    return scope.store.update("agents", current, {
      promptLine,
      boxHint,
      idleScreen,
      status: isIdle ? "needs_input" : "busy",
      statusSince: now,
      readyAt: now,
    });
  });
}

/** Waits until a new agent can take a prompt, shows a dialog, or has died. */
export async function awaitReady(scope: Scope, agent: AgentRow): Promise<Observation> {
  const isKnown = agent.adapter !== null && agent.adapter !== "shell";
  const launchFile = launchFileIn(agentFolder(scope, agent.name));
  let quiet = { body: "", since: Date.now() };
  let blankAt = Date.now();
  const look = async (): Promise<Observation | undefined> => {
    const observation = await observeAgent(scope, agent);
    const { status } = observation.agent;
    if (!observation.pane || !observation.reading) return status === "terminated" ? observation : undefined;
    if (status === "needs_permission" || isKnown) return status === "spawning" ? undefined : observation;
    const { body, state } = observation.reading;
    if (state === "starting") {
      blankAt = Date.now();
      return undefined;
    }
    if (status === "spawning") {
      if (body !== quiet.body || existsSync(launchFile) || observation.backstage?.isAnyComputing)
        quiet = { body, since: Date.now() };
      if (Date.now() - quiet.since < (body ? QUIET_MS.drawn : QUIET_MS.blank)) return undefined;
    }
    return { ...observation, agent: markReady(scope, observation, status !== "busy") };
  };
  // Any other program's time to settle counts from when it first drew something.
  const lookOrGiveUp = async (): Promise<Observation | "restless" | undefined> =>
    (await look()) ?? (!isKnown && Date.now() - blankAt > OTHER_START_MS ? "restless" : undefined);
  const ready = await pollFor(lookOrGiveUp, KNOWN_CLI_START_MS, scope.signal);
  if (ready && ready !== "restless") return ready;
  const last = await observeAgent(scope, agent);
  if (last.agent.status !== "spawning") return last;
  // A program that never stops drawing has started all the same.
  if (!isKnown) return { ...last, agent: markReady(scope, last, false) };
  scope.warn(`${agent.name} is still starting (${last.why}). Look at it with: mu agent read ${agent.name}`);
  return last;
}
