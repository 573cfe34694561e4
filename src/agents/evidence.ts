import { endsLikeAPrompt, findDialog, readAnyScreen, saysLoading, textBeforeCursor } from "../adapters/any-program";
import { findBoxEdges } from "../adapters/input-box";
import { adapterNamed } from "../adapters/registry";
import { type Reading, reading, type Screen } from "../adapters/screen";
import { digestOf } from "../base/text";
import type { Pane } from "../tmux/panes";
import type { AgentRow } from "./agent";
import type { Backstage } from "./backstage";
import { launchOf } from "./launch";
import { type Evidence, STILL_MS } from "./status";

interface Memory {
  digest: string;
  since: number;
  seenAt: number;
  looks: number;
  changedAt: number;
}

// What this process has seen of each pane. Across processes, tmux's own time of last output stands in for it.
const memories = new Map<string, Memory>();
const FORGET_AFTER_MS = 3000;
// A spinner can show the same frame on two looks by chance.
const LOOKS_TO_TRUST = 4;

function remember(token: string, digest: string, now: number): Memory {
  const last = memories.get(token);
  const isRecent = last !== undefined && now - last.seenAt < FORGET_AFTER_MS;
  const memory =
    isRecent && last.digest === digest
      ? { ...last, seenAt: now, looks: last.looks + 1 }
      : { digest, since: now, seenAt: now, looks: 1, changedAt: isRecent ? now : 0 };
  memories.set(token, memory);
  return memory;
}

function readScreenOf(agent: AgentRow, screen: Screen): Reading {
  const seen = adapterNamed(agent.adapter)?.readScreen(screen);
  if (!seen) return readAnyScreen(screen, agent.promptLine);
  // A new version's start-up question is still a question.
  const dialog = (seen.state === "unknown" || seen.state === "starting") && findDialog(screen);
  return dialog ? reading("dialog", dialog) : seen;
}

/** For how long a program that draws nothing may still be starting. Some never draw anything, or anything more. */
const LONGEST_SILENT_START_MS = 15_000;

function isStartingBlank(agent: AgentRow, backstage: Backstage, seen: Reading, now: number): boolean {
  if (seen.body !== "" || now - agent.statusSince > LONGEST_SILENT_START_MS) return false;
  return !backstage.readsPlainly;
}

/** A program may throw away what is typed while it loads. */
const isLoading = (pane: Pane, backstage: Backstage, screen: Screen, now: number): boolean =>
  saysLoading(screen) && now - pane.quietSince < LONGEST_SILENT_START_MS && !backstage.readsPlainly;

const LONGEST_RESUME_MS = 60_000;

/** A prompt that comes before the conversation is back is lost, or answered with no memory. */
function isResuming(agent: AgentRow, screen: Screen, now: number): boolean {
  const wasResumed = agent.readyAt === null && agent.promptedAt !== null;
  if (!wasResumed || now - agent.statusSince > LONGEST_RESUME_MS) return false;
  return adapterNamed(agent.adapter)?.lacksConversation?.(screen) ?? false;
}

function readAgentsPane(agent: AgentRow, pane: Pane, backstage: Backstage, screen: Screen, now: number): Reading {
  const seen = readScreenOf(agent, screen);
  const mayBeStarting = agent.adapter === null && agent.readyAt === null && agent.hookState === null;
  if (mayBeStarting && isStartingBlank(agent, backstage, seen, now)) return reading("starting", "its screen is blank");
  if (mayBeStarting && seen.state === "idle" && isLoading(pane, backstage, screen, now))
    return reading("starting", "it says that it is loading");
  if (seen.state === "idle" && isResuming(agent, screen, now))
    return reading("starting", "it has yet to draw the conversation that it resumes");
  return seen.draft === agent.boxHint ? { ...seen, draft: "" } : seen;
}

function lookBehindScreen(
  agent: AgentRow,
  pane: Pane,
  backstage: Backstage,
  now: number,
): { unseenWork?: string; isWaiting: boolean } {
  if (agent.adapter !== "shell") {
    const adapter = adapterNamed(agent.adapter);
    if (adapter?.firstDrawMs && agent.hookState === "prompt" && now - (agent.hookAt ?? 0) < adapter.firstDrawMs)
      return { unseenWork: "it has just taken a prompt, and reported no end of turn", isWaiting: true };
    return {
      unseenWork: backstage.recordSaysWorking ? "its CLI's own record says that it is at work" : undefined,
      isWaiting: true,
    };
  }
  const { shell } = backstage;
  if (shell !== "runs a job") return { isWaiting: shell === "waits" };
  return { unseenWork: `its shell is running ${pane.command}`, isWaiting: false };
}

/** A message that was typed after the last report has begun a turn, whether or not the program has said so yet. */
function lastReport({ hookState, hookAt, promptedAt }: AgentRow, now: number): Evidence["hook"] {
  if (!hookState || hookAt === null) return undefined;
  return { state: (promptedAt ?? 0) > hookAt ? "prompt" : hookState, ageMs: now - hookAt };
}

export function gatherEvidence(
  agent: AgentRow,
  pane: Pane,
  backstage: Backstage,
  screen: Screen,
  now: number,
): Evidence {
  const kind = agent.adapter === "shell" ? "shell" : agent.adapter ? "known CLI" : "other";
  const seen = readAgentsPane(agent, pane, backstage, screen, now);
  const memory = remember(agent.token, digestOf(seen.body), now);
  const stillSince = Math.min(pane.quietSince, memory.looks >= LOOKS_TO_TRUST ? memory.since : now);
  const turnBegan = Math.max(agent.promptedAt ?? 0, agent.hookState === "prompt" ? (agent.hookAt ?? 0) : 0);
  const { unseenWork, isWaiting } = lookBehindScreen(agent, pane, backstage, now);
  const typed = textBeforeCursor(screen);
  return {
    reading: seen,
    kind,
    hasBeenReady: agent.readyAt !== null,
    hook: lastReport(agent, now),
    stillMs: memory.digest === agent.idleScreen ? Infinity : now - Math.max(stillSince, turnBegan),
    isChanging: now - memory.changedAt < STILL_MS[kind],
    isAtPrompt:
      isWaiting &&
      typed !== "" &&
      (typed === agent.promptLine || ((kind === "shell" || agent.promptLine === null) && endsLikeAPrompt(typed))),
    mayBeInTurn: kind === "other" && agent.promptedAt !== null && findBoxEdges(screen.lines) !== undefined,
    mayFlashDialog:
      seen.state === "dialog" && adapterNamed(agent.adapter)?.flashesDialogs && launchOf(agent)?.permissions === "auto",
    unseenWork,
    hasLateHooks: backstage.hasLateHooks,
    isComputing: () => backstage.isComputing,
  };
}
