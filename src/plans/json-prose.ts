import { isObject } from "../base/json";
import { LINE } from "./json-text";

const MAX_DEPTH = 8;

/** `acceptanceCriteria` and `acceptance_criteria` are `Acceptance criteria`. */
export function labelOf(key: string): string {
  const words = key.replace(/(?<=[a-z])(?=[A-Z])|[_-]/g, " ").toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Any JSON value as text for an agent to read. Lists and objects become Markdown lists. */
export function toProse(value: unknown, depth = 0): string {
  if (value === null || value === undefined) return "";
  if (typeof value !== "object") return String(value).trim();
  if (depth === MAX_DEPTH) return "…";
  // `LINE` is where the parser noted the object's line number, which is no part of the plan.
  const items = Object.entries(value).flatMap(([key, inner]) => {
    const text = key === LINE ? "" : toProse(inner, depth + 1);
    if (!text || !isObject(value)) return text || [];
    return `${labelOf(key)}:${typeof inner === "object" ? "\n" : " "}${text}`;
  });
  return items.map((item) => `- ${item.replace(/^- /, "").replaceAll("\n", "\n  ")}`).join("\n");
}
