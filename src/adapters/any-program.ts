import { programOf, wordsOf } from "../base/shell";
import { KEYS } from "../tmux/input";
import { findInputBox } from "./input-box";
import { answerMenu, numberedChoices } from "./menu";
import { bottom, endsFaintly, type Reading, reading, type Screen } from "./screen";

// Rules for a terminal program that mu has no adapter for.

const SHELLS = new Set(["sh", "bash", "zsh", "fish", "dash", "ksh"]);

/** Whether a command starts an interactive shell, whose state the terminal itself tells. */
export const isShell = (command: string): boolean =>
  SHELLS.has(programOf(command).replace(/^-/, "")) &&
  wordsOf(command)
    .slice(1)
    .every((word) => /^(--\w[\w-]*|-[il]+)$/.test(word));

const SELECTED_CHOICE = /^[\s│|]*[❯›>→●▸*] *\d+[.)] \S/;
const CHOICE = /^[\s│|]*(?:[❯›>→●▸*] *)?\d+[.)] \S/;
const YES_OR_NO = /[[(]y(es)? ?\/ ?no?[\])][ ?:>]*$/i;
const CONFIRM_HINT = /\b(press enter to|enter to (confirm|select|continue))\b/i;
const CLOCK = /\b\d\d?:\d\d:\d\d\b/g;
const LOADING = /^\P{L}*(initiali[sz]ing|loading|starting|connecting)\b.*(\.\.\.|…)$/iu;
const PROMPT_SIGN = /^[\s│|]*[>$#%❯›»](?: |$)/;

export const textBeforeCursor = ({ lines, cursor }: Screen): string =>
  [...(lines[cursor.y] ?? "")].slice(0, cursor.x).join("").trimEnd();

export const endsLikeAPrompt = (text: string): boolean => /[>$#%❯›»]$/.test(text);

/** Whether a program says at the bottom of its screen that it is loading, and shows nowhere to type. */
export const saysLoading = (screen: Screen): boolean =>
  bottom(screen.lines, 2).some((line) => LOADING.test(line)) &&
  !endsLikeAPrompt(textBeforeCursor(screen)) &&
  !findInputBox(screen);

/** The rule by which the screen ends in a question that keys would answer. */
export function findDialog(screen: Screen): string | undefined {
  const typed = textBeforeCursor(screen);
  if (YES_OR_NO.test(typed)) return "a yes-or-no question at the cursor";
  const last = bottom(screen.lines, 8);
  // A program that starts again to apply an answer may leave the question on the screen meanwhile.
  if (/\brestarting\b.*(\.\.\.|…)$/i.test(last.at(-1) ?? "")) return undefined;
  // A menu above a prompt has been answered already, or is only quoted.
  const lastChoice = last.findLastIndex((line) => CHOICE.test(line));
  if (endsLikeAPrompt(typed) || last.slice(lastChoice + 1).some((line) => PROMPT_SIGN.test(line))) return undefined;
  if (last.some((line) => SELECTED_CHOICE.test(line)) && last.filter((line) => CHOICE.test(line)).length > 1)
    return "a numbered menu";
  if (YES_OR_NO.test(last.at(-1) ?? "")) return "a yes-or-no question on the last line";
  return CONFIRM_HINT.test(last.at(-1) ?? "") ? "a request to press Enter" : undefined;
}

function draftAtCursor(screen: Screen, promptLine: string | null): string {
  const line = (screen.lines[screen.cursor.y] ?? "").replace(/ *[│|]$/, "");
  if (!textBeforeCursor(screen) || endsLikeAPrompt(line)) return "";
  if (promptLine && line.startsWith(promptLine)) return line.slice(promptLine.length);
  return PROMPT_SIGN.test(line) ? line.replace(PROMPT_SIGN, "") : "";
}

/** A hint stands after the cursor, and is drawn faintly. A draft has the cursor at its end, unless someone has moved that. */
function looksLikeHint(screen: Screen, promptLine: string | null): boolean {
  const typed = textBeforeCursor(screen);
  const isAtStart = typed === promptLine || `${typed} `.replace(PROMPT_SIGN, "").trim() === "";
  return isAtStart && endsFaintly(screen.styled[screen.cursor.y] ?? "");
}

/** `promptLine` is what stood before the cursor when the program was first ready. */
export function readAnyScreen(screen: Screen, promptLine: string | null): Reading {
  const dialog = findDialog(screen);
  if (dialog) return reading("dialog", dialog, screen.lines);
  const box = findInputBox(screen);
  if (box) {
    // A clock under the box would keep the screen from ever being still, and so hold every message.
    const body = screen.lines.map((line, row) => (row > box.end ? line.replace(CLOCK, "") : line));
    return reading("idle", "an input box, and no dialog", body, box.draft);
  }
  const draft = looksLikeHint(screen, promptLine) ? "" : draftAtCursor(screen, promptLine);
  return reading("idle", "no dialog on screen", screen.lines, draft);
}

export function answerAnyDialog(screen: Screen, isYes: boolean): string[] | undefined {
  const rows = bottom(screen.lines, 8);
  return YES_OR_NO.test(rows.at(-1) ?? "") ? [isYes ? "y" : "n", KEYS.enter] : answerMenu(numberedChoices(rows), isYes);
}
