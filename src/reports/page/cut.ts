import { plural } from "../../base/text";
import type { Said } from "./data";

// Each cut keeps the start and the end, and names the command that gives the rest.

export function cutText(text: string, most: number, command: string): string {
  if (text.length <= most) return text;
  const half = Math.floor(most / 2);
  return `${text.slice(0, half)}\n[${plural(text.length - 2 * half, "character")} left out: ${command}]\n${text.slice(-half)}`;
}

/** What a turn's markup adds to its text, so that very many short turns are cut too. */
const COST_OF_TURN = 40;

function countThatFit(turns: Said[], most: number): number {
  let used = 0;
  const over = turns.findIndex(({ text }) => {
    used += text.length + COST_OF_TURN;
    return used > most;
  });
  return over < 0 ? turns.length : over;
}

export function cutConversation(whole: Said[], most: number, command: string): Said[] {
  if (countThatFit(whole, most) === whole.length) return whole;
  const turns = whole.map((turn) => ({ ...turn, text: cutText(turn.text, most / 4, command) }));
  const [first, last] = [countThatFit(turns, most / 2), countThatFit(turns.toReversed(), most / 2)];
  const left = turns.length - first - last;
  if (left <= 0) return turns;
  return turns.toSpliced(first, left, { kind: "heading", text: `[${plural(left, "turn")} left out: ${command}]` });
}
