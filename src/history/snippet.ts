import { oneLine } from "../base/text";

export const folded = (text: string): string => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

const MOST_CHARACTERS = 160;
/** Little, since a narrow terminal cuts the snippet's end. */
const LEAD_IN = 16;
const FOLDED_AT_ONCE = 256;
/** As in the index, a word of a script that has no spaces may start anywhere. */
const JOINS_WORD = /(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{N}]/u;

/** Folding changes a text's length, so a place in the folded text is counted back to one of these letters. */
function letterAt(letters: string[], offset: number): number {
  let [index, passed] = [0, 0];
  for (const stride of [FOLDED_AT_ONCE, 1]) {
    for (; index < letters.length; index += stride) {
      const length = folded(letters.slice(index, index + stride).join("")).length;
      if (passed + length > offset) break;
      passed += length;
    }
  }
  return index;
}

/** Where the word first starts a word of the text, which is what the index matched. */
function offsetOf(text: string, word: string): number {
  const first = text.indexOf(word);
  for (let at = first; at >= 0; at = text.indexOf(word, at + 1)) if (!JOINS_WORD.test(text[at - 1] ?? "")) return at;
  return first;
}

/** One line of the text that holds each of the words, in pieces where they stand far apart. */
export function snippetOf(text: string, words: string[]): string {
  const line = oneLine(text);
  const [letters, haystack] = [[...line], folded(line)];
  const matches = words
    .map((word) => ({ offset: offsetOf(haystack, folded(word)), length: [...word].length }))
    .filter(({ offset }) => offset >= 0)
    .map(({ offset, length }) => ({ at: letterAt(letters, offset), length }))
    .sort((a, b) => a.at - b.at);
  const pieces: { from: number; to: number }[] = [];
  for (const { at, length } of matches) {
    const [from, to] = [Math.max(0, at - LEAD_IN), at + length + LEAD_IN];
    const last = pieces.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else pieces.push({ from, to });
  }
  const used = pieces.reduce((sum, { from, to }) => sum + to - from, 0);
  const last = pieces.pop() ?? { from: 0, to: 0 };
  last.to += Math.max(0, MOST_CHARACTERS - used);
  const shown = [...pieces, last].map(({ from, to }) => `${from > 0 ? "…" : ""}${letters.slice(from, to).join("")}`);
  return shown.join("") + (last.to < letters.length ? "…" : "");
}
