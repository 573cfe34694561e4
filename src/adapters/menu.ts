import { KEYS } from "../tmux/input";

export interface Choice {
  label: string;
  isSelected: boolean;
}

const YES = /^(yes|allow|approve|accept|trust|continue|proceed)\b/i;
const WIDER = /\b(always|all|again|session|remember|future|parent|switch|auto)\b/i;
const NO = /^(no|deny|reject|decline|don't|do not|cancel)\b/i;

/** The rows of a numbered menu, from the last one numbered 1. */
export function numberedChoices(lines: string[]): Choice[] {
  const rows = lines.flatMap((line) => {
    const [, sign, number, label] = /^[\s│┃|]*([❯›>→●▸*])? *(\d+)[.)] +(.*?)[\s│┃|]*$/.exec(line.slice(0, 400)) ?? [];
    return label ? [{ label, number, isSelected: sign !== undefined }] : [];
  });
  return rows.slice(
    Math.max(
      0,
      rows.findLastIndex(({ number }) => number === "1"),
    ),
  );
}

/** For a menu whose brackets hold a folder's name, whose words say nothing of the choice. */
export const withoutBrackets = (choice: Choice): Choice => ({ ...choice, label: choice.label.replace(/\(.*/, "") });

/** The arrows and the Enter that pick a row. */
export function keysToPick(choices: Choice[], index: number): string[] | undefined {
  const selected = choices.findIndex(({ isSelected }) => isSelected);
  if (index < 0 || selected < 0) return undefined;
  return [...Array<string>(Math.abs(index - selected)).fill(index > selected ? KEYS.down : KEYS.up), KEYS.enter];
}

/** The keys for the first plain yes, one that grants nothing for later, or for the first no. */
export const answerMenu = (choices: Choice[], isYes: boolean): string[] | undefined =>
  keysToPick(
    choices,
    choices.findIndex(({ label }) => (isYes ? YES.test(label) && !WIDER.test(label) : NO.test(label))),
  );
