import { excerpt } from "../base/text";
import type { Status } from "../tasks/task";
import { PlanError } from "./plan";
import type { Warnings } from "./warnings";

/** `Blocked by`, `blocked_by` and `blockedBy` are one key. */
export const plainKey = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, "");

export function toNumber(key: string, text: string, line: number): number {
  // A comma before three digits may mark thousands, so it is refused.
  const [, digits] = /^\+?(\d+,\d\d?|\d+\.?\d*(?:e[-+]?\d+)?|\.\d+)\s*(?:d|days?)?$/i.exec(text.trim()) ?? [];
  if (digits) return Number(digits.replace(",", "."));
  const wanted = key === "impact" ? "a whole number from 1 to 100" : "a number, such as 2 or 0.5";
  throw new PlanError(line, `${key} cannot be "${excerpt(text, 80)}": give ${wanted}`);
}

const STATUS_WORDS: [Status, string[]][] = [
  ["OPEN", ["", "open", "pending", "todo"]],
  ["IN_PROGRESS", ["inprogress", "review", "hooked"]],
  ["CLOSED", ["closed", "done", "completed"]],
  ["REJECTED", ["rejected", "cancelled", "canceled"]],
  ["DEFERRED", ["deferred", "pinned"]],
];

export function toStatus(word: string | undefined, warnings: Warnings): Status {
  const plain = plainKey(word ?? "");
  const known = STATUS_WORDS.find(([, words]) => words.includes(plain));
  if (!known) warnings.add("Statuses that mu does not have were read as OPEN", word ?? "");
  return known?.[0] ?? "OPEN";
}

const PRIORITIES = ["critical", "high", "medium", "low", "backlog"];
const IMPACTS = [100, 75, 50, 25, 10];

/** From a priority's name, or its rank with 0 as the most urgent. */
export function toImpact(priority: string | undefined, warnings: Warnings): number | undefined {
  if (!priority) return undefined;
  const plain = plainKey(priority);
  const impact = IMPACTS[/^p?\d$/.test(plain) ? Number(plain.at(-1)) : PRIORITIES.indexOf(plain)];
  if (!impact) warnings.add("Unknown priorities were left out", priority);
  return impact;
}
