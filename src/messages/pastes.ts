import type { Adapter } from "../adapters/adapter";

// A CLI may turn a tab into four spaces before it measures.
const bytesOf = (character: string): number => (character === "\t" ? 4 : Buffer.byteLength(character));

/** The pastes that put this text into a CLI's input box. */
export function pastesOf(adapter: Adapter, text: string): string[] {
  const { maxPasteBytes } = adapter;
  const whole = adapter.prepare(text);
  if (maxPasteBytes === undefined) return [whole];
  const pastes: string[] = [];
  let [paste, bytes] = ["", 0];
  for (const character of whole) {
    if (bytes + bytesOf(character) > maxPasteBytes) {
      // A CLI may drop the newline that ends a paste, so that goes with the next one.
      const kept = paste.replace(/(?<=[^\n])\n+$/, "");
      pastes.push(kept);
      paste = paste.slice(kept.length);
      bytes = paste.length;
    }
    paste += character;
    bytes += bytesOf(character);
  }
  return [...pastes, paste];
}
