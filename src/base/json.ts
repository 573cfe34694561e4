import { tryOr } from "./errors";
import { readIfAllowed } from "./reading-within";

// Hooks and transcripts are another program's data, in a shape that any release may change.

/** The value at a dotted path, or undefined. */
export const valueAt = (data: unknown, path: string): unknown =>
  path.split(".").reduce((value, key) => (value as Record<string, unknown> | null | undefined)?.[key], data);

export function textAt(data: unknown, path: string): string | undefined {
  const value = valueAt(data, path);
  return typeof value === "string" ? value : undefined;
}

export function numberAt(data: unknown, path: string): number {
  const value = valueAt(data, path);
  return typeof value === "number" ? value : 0;
}

export function listAt(data: unknown, path: string): unknown[] {
  const value = valueAt(data, path);
  return Array.isArray(value) ? value : [];
}

/** The text of a message whose content is a list of typed blocks. */
export const textOfBlocks = (blocks: unknown[]): string =>
  blocks.map((block) => (textAt(block, "type") === "text" ? (textAt(block, "text") ?? "") : "")).join("");

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const parseJson = (text: string): unknown => tryOr(() => JSON.parse(text), undefined);

export const readText = (path: string | null): string | undefined =>
  path === null ? undefined : tryOr(() => readIfAllowed(path), undefined);

/** The lines that are whole: the last one may be half written. Undefined when there is no such file. */
export const readJsonLines = (path: string | null): unknown[] | undefined =>
  readText(path)
    ?.split("\n")
    .flatMap((line) => parseJson(line) ?? []);
