import { distance } from "fastest-levenshtein";

/** Leaves only what a terminal would show as text: newlines and tabs stay, and every other control character goes. */
export const stripControls = (text: string): string => text.replace(/\r\n?/g, "\n").replace(/[^\P{Cc}\n\t]/gu, "");

export const oneLine = (text: string): string => stripControls(text.replace(/\s/g, " ")).replace(/ +/g, " ").trim();

export function excerpt(text: string, length = 120): string {
  const letters = [...oneLine(text.slice(0, length * 8))];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : letters.join("");
}

export const lastLines = (text: string, count: number): string => text.trimEnd().split("\n").slice(-count).join("\n");

export const splitLines = (text: string): string[] => text.split("\n").filter(Boolean);

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Lists the first few, so that a message stays short on a large graph. */
export function listSome(names: string[], most = 10): string {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** ". Did you mean x?" when one of the candidates is close to the word, else "". */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const typed = word.slice(0, 100).toLowerCase();
  let best = "";
  let bestDistance = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const isPrefix = typed.length > 2 && candidate.startsWith(typed);
    const apart = isPrefix ? 1 : distance(typed, candidate.toLowerCase());
    if (apart < bestDistance && apart < candidate.length) [best, bestDistance] = [candidate, apart];
  }
  return best ? `. Did you mean ${best}?` : "";
}

export function formatDuration(milliseconds: number): string {
  const seconds = Math.max(0, Math.round(milliseconds / 1000));
  if (seconds < 60) return `${seconds}s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return seconds % 60 ? `${minutes}m${seconds % 60}s` : `${minutes}m`;
  return minutes % 60 ? `${Math.floor(minutes / 60)}h${minutes % 60}m` : `${minutes / 60}h`;
}

export const isoTime = (milliseconds: number): string => new Date(milliseconds).toISOString();

/** The local time of day, such as `14:05:09`. */
export const clock = (time: string): string => new Date(time).toTimeString().slice(0, 8);

/** A label that is unique enough to tell one thing's lives apart. It is no secret, so node:crypto stays unloaded. */
export const randomToken = (): string =>
  Math.floor(Math.random() * 36 ** 10)
    .toString(36)
    .padStart(10, "0");

/** FNV-1a. For a text of which only equality matters, and which is to stay out of the database. */
export function digestOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return `${text.length}:${hash >>> 0}`;
}

/** A short name that stands for any text, and that every file system takes. */
export const fileNameFor = (text: string): string => digestOf(text).replace(":", "-");
