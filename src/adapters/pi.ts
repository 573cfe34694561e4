import type { Adapter } from "./adapter";
import { bottom, isRule, type Reading, reading, type Screen } from "./screen";

const isBoxEdge = (line: string): boolean => isRule(line) || /^─── [↑↓] \d+ more ─*$/.test(line);

function readScreen({ lines, title }: Screen): Reading {
  const end = lines.findLastIndex(isBoxEdge);
  const start = lines.slice(0, Math.max(end, 0)).findLastIndex(isBoxEdge);
  if (end < 0) return reading(title.startsWith("π") ? "unknown" : "starting", "no input box", lines);
  const [above, box] = [lines.slice(0, Math.max(start, 0)), lines.slice(start + 1, end)];
  if (box.some((line) => /^ ?(→ |↑↓ navigate)/.test(line)))
    return reading("dialog", "a menu in place of the input box");
  const isSpinning = /^ ?[⠁-⣿] /.test(bottom(above, 1)[0] ?? "");
  return reading(
    isSpinning ? "busy" : "idle",
    isSpinning ? "a spinner above the input box" : "the input box, with no spinner",
    above,
    box.join("\n"),
  );
}

export const pi: Adapter = {
  key: "pi",
  launch: ({ model }) => ({ args: model ? ["--model", model] : [] }),
  readScreen,
  // After a final backslash, Enter would start a new line.
  prepare: (text) => `${text} `,
};
