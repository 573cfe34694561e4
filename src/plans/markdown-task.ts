import { splitList } from "../base/list";
import type { Line } from "./markdown-lines";
import { PlanError, type PlanTask } from "./plan";
import { plainKey, toNumber } from "./values";
import type { Warnings } from "./warnings";

const KEY_LINE = /^\s*(?:(?:[-*+]|\d+[.)])\s+)?([*_`]{0,3})([a-z][a-z _-]{0,20}?)(?:\1\s*:|\s*:\1)(.*)$/is;
const KEYS = new Map([
  ...["id", "after", "files", "impact", "effort", "role", "check"].map((key) => [key, key] as const),
  ["blockedby", "after"],
  ["dependson", "after"],
  ["effortdays", "effort"],
]);

/** Drops the backticks of a value that is one code span. */
function unquote(value: string): string {
  const [, ticks, inside] = /^(`{1,9})(?!`)(.*)\1$/s.exec(value) ?? [];
  return ticks && inside && !inside.includes(ticks) ? inside.trim() : value;
}

function setKey(task: PlanTask, key: string, raw: string, line: number): void {
  const { fields } = task;
  const value = unquote(raw);
  if (key === "files") fields.files = (fields.files ?? []).concat(splitList(value).map(unquote));
  else if (key === "role" || key === "check") fields[key] = value;
  else if (!value) return;
  else if (key === "id") task.id = value;
  else if (key === "after") task.after.push({ text: value, line, isList: true });
  else fields[key === "impact" ? key : "effortDays"] = toNumber(key, value, line);
}

/** Other tools write these too, as `**Files:**` or `Impact: high`, so they show our format only when plain. */
function isOnlyOurs(word: string, dress: string, value: string): boolean {
  const key = plainKey(word);
  if (["id", "after", "check", "role", "blockedby"].includes(key)) return true;
  if (key === "files") return word === key || (!dress && value !== "");
  if (key === "dependson") return !dress && !/^(task|step|phase)s? \d/i.test(value);
  return KEYS.has(key) && /^\d[\d.,]*( ?d(ays?)?)?$/.test(value);
}

/** Whether the lines from `start` on open with a key that marks a task as written in our own format. */
export function startsWithOwnKey(lines: Line[], start = 0): boolean {
  for (let index = start; index < lines.length; index++) {
    const { text = "", isLiteral = false } = lines[index] ?? {};
    if (!text.trim()) continue;
    const [, dress = "", word, value = ""] = (!isLiteral && KEY_LINE.exec(text)) || [];
    if (!word) return false;
    if (isOnlyOurs(word, dress, value.trim())) return true;
  }
  return false;
}

/** Fills in a task from the lines under its title: the keys at their top, and the rest as its description. */
export function readBody(task: PlanTask, body: Line[], warnings: Warnings): void {
  const kept: string[] = [];
  const given = new Set<string>();
  let [isAtTop, followsGap] = [true, false];
  // A key with no value may have its values in a list below it.
  let listKey: string | undefined;
  for (const { text, number, isLiteral } of body) {
    const [, , word, value = ""] = (!isLiteral && KEY_LINE.exec(text)) || [];
    const key = word && KEYS.get(plainKey(word));
    // Past a gap, a plain "Check: ..." is prose, while list items and bold keys are often spaced out.
    if (followsGap && given.size > 0 && /^\s*[a-z]/i.test(text)) isAtTop = false;
    followsGap = !text.trim();
    const item = listKey && !key && /^\s*[-*+]\s+(?!\[.\])(.*)/.exec(text)?.[1];
    if (listKey && item) setKey(task, listKey, item.trim(), number);
    else if (key && isAtTop) {
      const isList = key === "after" || key === "files";
      if (given.has(key) && !isList) throw new PlanError(number, `${key} is given twice for one task: keep one`);
      given.add(key);
      setKey(task, key, value.trim(), number);
      listKey = isList && !value.trim() ? key : undefined;
    } else {
      if (key) warnings.add("Keys that are not right under a title stayed in the description", `line ${number}`);
      // Another tool's key, such as `owner:`, does not end the keys, but the paragraph that it is in does.
      if (text.trim() ? !word : kept.length > 0) isAtTop = false;
      if (text.trim() || kept.length > 0) kept.push(text);
      listKey = undefined;
    }
  }
  while (kept.at(-1)?.trim() === "") kept.pop();
  task.fields.description = kept.join("\n");
}
