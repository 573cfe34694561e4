import type { HookEvent } from "../adapters/adapter";
import type { Reading } from "../adapters/screen";
import type { AgentStatus } from "./agent";

export interface Evidence {
  reading: Reading;
  kind: "known CLI" | "shell" | "other";
  hasBeenReady: boolean;
  hook?: { state: HookEvent; ageMs: number };
  /** For how long the screen is known not to have changed, counted from the last prompt at the earliest. */
  stillMs: number;
  /** Whether the screen was seen to change a moment ago. */
  isChanging: boolean;
  /** Whether its usual prompt stands before the cursor. */
  isAtPrompt: boolean;
  /** Whether a program with no hooks has an input box and was given a message, so that it may be in a turn. */
  mayBeInTurn?: boolean;
  /** Whether a dialog may be one that a hook is about to answer. */
  mayFlashDialog?: boolean;
  /** A sign of work that is not on the screen. */
  unseenWork?: string;
  /** Its receipt or its answer may be among them, and must not be taken for that of the next message. */
  hasLateHooks?: boolean;
  /** Whether a process of the CLI is using a processor or waiting for one. It is costly, so asked only in doubt. */
  isComputing?: () => boolean;
}

export interface Verdict {
  status: Extract<AgentStatus, "spawning" | "busy" | "needs_input" | "needs_permission">;
  why: string;
  /** Another look in a moment may well say otherwise. */
  isTentative?: boolean;
}

/** A known CLI redraws at least once a second while it works. */
export const STILL_MS = { "known CLI": 1100, shell: 1200, other: 1600 };
/** The last of an answer may be drawn after the report that the turn has ended. */
const LAST_DRAW_MS = 1500;
/** A program that reported a turn, and has then sat at its input prompt for this long, is taken to have been interrupted. */
const ABANDONED_TURN_MS = 6000;
/** A process that uses the processor behind a still screen counts as busy for this long. Some do so even when idle. */
const LONGEST_STALL_MS = 20_000;

const FLASH_MS = 2000;

const idle = (why: string): Verdict => ({ status: "needs_input", why });
const busy = (why: string): Verdict => ({ status: "busy", why });

/**
 * True if the CLI has more to draw, as after a long prompt or on a loaded machine: a turn that it has begun, or the rest
 * of its start. Its first frame may be an input box that takes no keys yet, and that a question of trust then replaces.
 */
function isStalled({ kind, hasBeenReady, hook, mayBeInTurn, stillMs, isComputing }: Evidence): boolean {
  const mayDrawMore = (kind === "known CLI" && !hasBeenReady) || hook?.state === "prompt" || mayBeInTurn === true;
  return mayDrawMore && stillMs < LONGEST_STALL_MS && isComputing?.() === true;
}

function idleOnceStill(evidence: Evidence): Verdict {
  const { reading, kind, stillMs, isChanging, hasBeenReady } = evidence;
  const status = hasBeenReady ? "busy" : "spawning";
  if (stillMs >= STILL_MS[kind] && isStalled(evidence))
    return { status, why: "it is computing behind a still screen, and has not reported idle", isTentative: true };
  if (stillMs >= STILL_MS[kind]) return idle(`${reading.rule}, and the screen is still`);
  return { status, why: "the screen is changing", isTentative: !isChanging };
}

function decideByHooks(evidence: Evidence, state: HookEvent): Verdict {
  if (state === "ready" || state === "idle") return idle(`it reported "${state}"`);
  if (evidence.isAtPrompt && evidence.stillMs >= ABANDONED_TURN_MS)
    return idle("it is back at its prompt, and the screen is still");
  return state === "dialog"
    ? { status: "needs_permission", why: 'it reported "dialog"' }
    : busy("it reported a prompt, and no end of turn");
}

/** Joins what the screen shows with what the program reported. Idle needs positive evidence. */
export function decideStatus(evidence: Evidence): Verdict {
  const { reading, kind, hook, hasBeenReady, unseenWork } = evidence;
  if (reading.state === "dialog" && evidence.mayFlashDialog && hook?.state === "prompt" && evidence.stillMs < FLASH_MS)
    return { ...busy("a dialog that its hook may be answering"), isTentative: true };
  if (reading.state === "dialog") return { status: "needs_permission", why: reading.rule };
  if (reading.state === "busy") return busy(reading.rule);
  if (reading.state !== "idle") {
    if (hook?.state === "dialog") return { status: "needs_permission", why: "it reported a dialog" };
    return hasBeenReady ? busy(`cannot tell, so not idle: ${reading.rule}`) : { status: "spawning", why: reading.rule };
  }
  if (evidence.hasLateHooks && hasBeenReady)
    return { ...busy("its last reports are still on their way"), isTentative: true };
  if (hook && kind !== "known CLI") return decideByHooks(evidence, hook.state);
  if (unseenWork) return busy(unseenWork);
  if (kind === "shell" && evidence.isAtPrompt) return idle("its shell is at its prompt");
  const hasJustEnded = (hook?.state === "ready" || hook?.state === "idle") && hook.ageMs < LAST_DRAW_MS;
  return hasJustEnded ? idle(`it reported "${hook.state}", and shows ${reading.rule}`) : idleOnceStill(evidence);
}
