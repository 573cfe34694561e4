// The newest prompt is the script. These lines act, anywhere in it:
//   RUN: <command>   call the CLI's shell tool; several run in order
//   > REVIEW: <command>   the same, for a reviewer, whose brief quotes the task
//   SLOW: <seconds>  stream the answer for that long
//   FAIL: <status>   answer with that HTTP error
//   SAY: <text>      the final answer (default "Done.")
//   QUOTE: <path>    the final answer is this file's text
import { readFileSync } from "node:fs";
import type { Step, Turn } from "./protocol";

/** After a turn Qwen Code asks what the user might type next, and shows the answer in its empty input box. */
export const asksForSuggestion = (prompt: string): boolean => prompt.startsWith("[SUGGESTION MODE:");

export function nextStep({ prompt, toolResults, side }: Turn): Step | { fail: number } {
  if (side) return { say: asksForSuggestion(prompt) ? "run the tests" : "ok", slowSeconds: 0 };
  const lines = (word: string): string[] =>
    [...prompt.matchAll(new RegExp(`^\\s*${word}: *(.*)$`, "gm"))].map(([, rest = ""]) => rest.trim());
  const [fail] = lines("FAIL");
  if (fail) return { fail: Number(fail) };
  const [quoted] = lines("QUOTE");
  return {
    run: lines("(?:RUN|> REVIEW)")[toolResults],
    say: quoted ? readFileSync(quoted, "utf8") : (lines("SAY")[0] ?? "Done."),
    slowSeconds: Number(lines("SLOW")[0] ?? 0),
  };
}
