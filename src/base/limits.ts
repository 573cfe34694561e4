import { MusterError, usageError } from "./errors";

export const MAX_TEXT_BYTES = 1024 * 1024;
export const MAX_FILE_BYTES = 64 * MAX_TEXT_BYTES;
export const MAX_PLAN_TASKS = 200_000;
export const MAX_TITLE_LENGTH = 500;
export const MAX_TASK_ID_LENGTH = 64;

/** Whoever is not one of the crew. */
export const LEAD = "lead";
/** The author of what mu does by itself. */
export const SYSTEM = "mu";
/** The author of what a run does with the lead's rights. */
export const RUN = "run";

export const usableName = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^a-z0-9_-]+/g, "-")
    .replace(/^[-_]+/, "")
    .slice(0, 40);

export function checkName(kind: "workstream" | "agent" | "archive", name: string): void {
  if (/^[a-z0-9][a-z0-9_-]{0,39}$/.test(name)) return;
  const usable = usableName(name);
  const rule = "use at most 40 characters of a-z, 0-9, _ and -, starting with a letter or digit";
  const hint = usable ? `, such as ${usable}` : "";
  throw new MusterError("LimitError", `"${name.slice(0, 80)}" is not a valid ${kind} name: ${rule}${hint}`);
}

export function checkSize(what: string, text: string): void {
  if (Buffer.byteLength(text) <= MAX_TEXT_BYTES) return;
  const message = `${what} is over the limit of 1 MiB (${MAX_TEXT_BYTES} bytes): put it in a file and give the path`;
  throw new MusterError("LimitError", message);
}

export function checkText(what: string, text: string): void {
  if (!text.trim()) throw usageError(`${what} is empty`);
  checkSize(what, text);
}
