import { textBeforeCursor } from "../adapters/any-program";
import { adapterNamed } from "../adapters/registry";
import type { LiveObservation } from "../agents/observe";
import { pastesOf } from "./pastes";

// CLIs wrap, trim, indent and frame what they are given, so texts are compared by their letters and digits.

const SAMPLE = 40;
const PASTE_MARKER = /\[[^\]]*\d[^\]]*\]/g;
const lettersOf = (text: string): string => text.replace(/[^\p{L}\p{N}]/gu, "");
const tailOf = (text: string): string => lettersOf(text.slice(-4000)).slice(-SAMPLE);

/** Whether the prompt that a CLI reports is this text. A report that gives none is taken at its word. */
export function isReceiptFor(text: string, prompt: string | undefined): boolean {
  if (prompt === undefined) return true;
  const reported = lettersOf(prompt);
  return reported.includes(lettersOf(text.slice(0, 4000)).slice(0, SAMPLE)) || reported.includes(tailOf(text));
}

/** Whether this text, or the marker that a CLI shows for a long paste, stands unsent in the input. */
export function holdsText({ agent, reading, screen }: LiveObservation, text: string): boolean {
  const adapter = adapterNamed(agent.adapter);
  const markers = reading.draft.match(PASTE_MARKER);
  // With fewer markers than pastes, only a part of the text is there.
  if (markers && reading.draft.replace(PASTE_MARKER, "").trim() === "")
    return markers.length === (adapter ? pastesOf(adapter, text).length : 1);
  const isKnown = agent.adapter !== null && agent.adapter !== "shell";
  const [shown, tail] = [lettersOf(reading.draft || (isKnown ? "" : textBeforeCursor(screen))), tailOf(text)];
  return shown !== "" && tail !== "" && (shown.endsWith(tail) || tail.endsWith(shown));
}
