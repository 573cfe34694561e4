import { findBoxEdges } from "../adapters/input-box";
import { adapterNamed } from "../adapters/registry";
import type { Reading } from "../adapters/screen";
import type { AgentRow } from "../agents/agent";
import { type LiveObservation, observeLiveAgent } from "../agents/observe";
import { type TypingStep, typedSteps, typeInPane } from "../agents/pane";
import { pollFor } from "../base/time";
import type { Scope } from "../context/context";
import { KEYS } from "../tmux/input";
import { type MessageRow, reloadMessage } from "./message";
import { pastesOf } from "./pastes";
import { holdsText } from "./recognise";

/** `dialog` means that one opened over the text, which stays where it is until the dialog has gone. A `draft` is in its way. */
export type Typing = "delivered" | "sent" | "unconfirmed" | "dialog" | "draft";

const ARRIVAL_MS = { known: 20_000, boxed: 5000, other: 400 };
const RECEIPT_MS = 15_000;
/** How long to wait for a CLI whose hooks have never called, and so may be switched off. */
const FIRST_RECEIPT_MS = 8000;
const TAKE_OVER_MS = 3000;
const ENTER_AGAIN_MS = [700, 1500, 3000];
const LOOK_AGAIN_MS = 1000;

type Test = (observation: LiveObservation) => boolean;

const isCommand = (text: string): boolean => /^\s*[/!]/.test(text);
const hasDraft: Test = ({ reading }) => reading.draft !== "";
const showsDialog: Test = ({ reading }) => reading.state === "dialog";
const atCursor = ({ screen }: LiveObservation): string =>
  `${screen.cursor.x} ${screen.cursor.y} ${screen.lines[screen.cursor.y]}`;
const wholeScreen = ({ reading }: LiveObservation): string => reading.body;

function piecesOf(agent: AgentRow, { text }: MessageRow): string[] {
  const adapter = adapterNamed(agent.adapter);
  return adapter ? pastesOf(adapter, text) : [text];
}

/** For how long after Enter a receipt is worth waiting for, and what it means if none comes. */
function expectation(
  agent: AgentRow,
  state: Reading["state"],
  { text, steers }: MessageRow,
): { waitMs: number; otherwise: Typing } {
  const { hookState, launch, adapter } = agent;
  if (isCommand(text)) return { waitMs: 0, otherwise: "sent" };
  if (steers && adapterNamed(adapter)?.steersSilently)
    return { waitMs: state === "busy" ? 0 : FIRST_RECEIPT_MS, otherwise: "sent" };
  if (hookState) return { waitMs: RECEIPT_MS, otherwise: "unconfirmed" };
  return { waitMs: launch && adapterNamed(adapter) ? FIRST_RECEIPT_MS : 0, otherwise: "sent" };
}

/** Presses Enter, again if the text stays put, and waits for the receipt. */
async function submit(scope: Scope, message: MessageRow, shown: LiveObservation, isUnsent: Test): Promise<Typing> {
  const { agent, pane } = shown;
  const { waitMs, otherwise } = expectation(agent, shown.reading.state, message);
  const [began, retries] = [Date.now(), [...ENTER_AGAIN_MS]];
  let [pressedAt, lookedAt, hasLeft] = [began, began, false];
  // A screen that is being drawn anew shows no text for a moment. Without hooks, one that is back may have been interrupted.
  const isBack: Test = (later) => later.agent.hookState !== null && hasDraft(later) && holdsText(later, message.text);
  // While a receipt is due, looking at once or often would only slow the program down.
  const isTimeToLook = (): boolean =>
    hasLeft ? Date.now() - lookedAt > LOOK_AGAIN_MS : waitMs === 0 || Date.now() - began > 500;
  const enter = (step?: TypingStep): Promise<boolean> =>
    typeInPane(scope, agent, pane, { kind: "key", text: KEYS.enter, step });
  if (!(await enter({ message: message.id, number: piecesOf(agent, message).length + 1 }))) return "unconfirmed";
  const outcome = await pollFor<Typing>(
    async () => {
      if (reloadMessage(scope, message).state === "delivered") return "delivered";
      if (isTimeToLook()) {
        const observation = await observeLiveAgent(scope, agent);
        lookedAt = Date.now();
        hasLeft = showsDialog(observation) || !(hasLeft ? isBack : isUnsent)(observation);
        if (!hasLeft && Date.now() - pressedAt > (retries[0] ?? Infinity)) {
          [pressedAt] = [Date.now(), retries.shift()];
          await enter();
        }
      }
      return hasLeft && Date.now() - began >= waitMs && otherwise;
    },
    RECEIPT_MS + message.text.length / 50,
  );
  return outcome ?? "unconfirmed";
}

/** Looks until the paste has stopped changing the screen of a program that has no adapter. */
async function awaitEcho(scope: Scope, before: LiveObservation): Promise<{ shown: LiveObservation; isUnsent: Test }> {
  const hasBox = findBoxEdges(before.screen.lines) !== undefined;
  let shown = before;
  await pollFor(
    async () => {
      const last = shown;
      shown = await observeLiveAgent(scope, before.agent);
      return (
        (atCursor(shown) !== atCursor(before) || wholeScreen(shown) !== wholeScreen(before)) &&
        atCursor(shown) === atCursor(last)
      );
    },
    hasBox ? ARRIVAL_MS.boxed : ARRIVAL_MS.other,
  );
  if (hasBox && hasDraft(shown)) return { shown, isUnsent: hasDraft };
  // A program that shows nothing of the text gives no sign of a lost Enter either.
  // Nor does a cursor at the start of an empty line, since that is also where Enter would leave it.
  const { cursor, lines } = shown.screen;
  const parts = cursor.x === 0 && !lines[cursor.y]?.trim() ? [wholeScreen] : [atCursor, wholeScreen];
  const sign = parts.find((part) => part(shown) !== part(before));
  return { shown, isUnsent: (observation) => sign !== undefined && sign(observation) === sign(shown) };
}

/** Looks until a paste shows in a known CLI's input box, or a dialog has taken the box's place. */
async function awaitDraft(scope: Scope, before: LiveObservation): Promise<LiveObservation | undefined> {
  let shown = before;
  await pollFor(async () => {
    shown = await observeLiveAgent(scope, before.agent);
    return showsDialog(shown) || (hasDraft(shown) && shown.reading.draft !== before.reading.draft);
  }, ARRIVAL_MS.known);
  // A full box of a text that repeats itself looks the same after one more paste.
  return showsDialog(shown) || hasDraft(shown) ? shown : undefined;
}

/** Pastes a message, but for the first `done` of its pieces, sees it arrive, and submits it. It never pastes twice. */
export async function typeIn(scope: Scope, message: MessageRow, before: LiveObservation, done = 0): Promise<Typing> {
  const { agent, pane } = before;
  const paste = (text: string, number: number): Promise<boolean> =>
    typeInPane(scope, agent, pane, { kind: "text", text, step: { message: message.id, number } });
  if (!adapterNamed(agent.adapter)) {
    if (!(await paste(message.text, 1))) return "unconfirmed";
    const { shown, isUnsent } = await awaitEcho(scope, before);
    return submit(scope, message, shown, isUnsent);
  }

  let shown = before;
  for (const [index, text] of [...piecesOf(agent, message).entries()].slice(done)) {
    // A CLI joins pastes that come before it has drawn the last.
    const arrived = (await paste(text, index + 1)) && (await awaitDraft(scope, shown));
    if (!arrived) return "unconfirmed";
    if (showsDialog(arrived)) return "dialog";
    shown = arrived;
  }
  return submit(scope, message, shown, hasDraft);
}

/** Goes on from the last step that the pane has taken. Undefined if only the screen or a receipt can tell more. */
async function resumeTyping(scope: Scope, message: MessageRow, agent: AgentRow): Promise<Typing | undefined> {
  const observation = await observeLiveAgent(scope, agent);
  const [done, pieces] = [await typedSteps(scope, agent, message.id), piecesOf(agent, message).length];
  // On this machine, a call of tmux can outlive its sender, and may yet paste.
  if (done > pieces || (done < pieces && agent.host === null)) return undefined;
  if (showsDialog(observation)) return "dialog";
  // In each case with a draft, someone has been at the pane meanwhile.
  if (done === 0 && hasDraft(observation)) return "draft";
  if (done < pieces) return typeIn(scope, message, observation, done);
  const isUnsent: Test = (later) => holdsText(later, message.text);
  // A program that has stalled shows nothing of the paste, and with no Enter would join the next message to it.
  return hasDraft(observation) && !isUnsent(observation) ? undefined : submit(scope, message, observation, isUnsent);
}

/** Takes over a message whose sender died, or lost its line, after it may have pasted it. */
export async function finishTyping(scope: Scope, message: MessageRow, agent: AgentRow): Promise<Typing> {
  const resumed = await resumeTyping(scope, message, agent);
  if (resumed) return resumed;
  const isUnsent: Test = (observation) => holdsText(observation, message.text);
  const outcome = await pollFor<Typing>(
    async () => {
      if (reloadMessage(scope, message).state === "delivered") return "delivered";
      const observation = await observeLiveAgent(scope, agent);
      return showsDialog(observation)
        ? "dialog"
        : isUnsent(observation) && submit(scope, message, observation, isUnsent);
    },
    agent.host === null ? TAKE_OVER_MS : Math.max(TAKE_OVER_MS, expectation(agent, "idle", message).waitMs),
  );
  return outcome ?? (agent.host === null ? "unconfirmed" : expectation(agent, "idle", message).otherwise);
}
