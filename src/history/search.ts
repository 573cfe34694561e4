import { usageError } from "../base/errors";
import { excerpt } from "../base/text";
import type { Context } from "../context/context";
import { type Document, documentAt, spaced, updateIndex } from "./search-index";

export interface Hit extends Pick<Document, "kind" | "workstreamName" | "name" | "archive"> {
  /** The text around the first word that was found. */
  snippet: string;
}

export interface SearchOptions {
  /** A workstream's id, `archives`, or with neither everything. */
  within?: number | "archives";
  /** Zero for all. */
  limit?: number;
}

const PAGE = 200;
const NEXT_PAGE = "SELECT rowid FROM search WHERE search MATCH ? AND rowid > CAST(? AS INTEGER) ORDER BY rowid LIMIT ?";
const folded = (text: string): string => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function toHit({ kind, workstreamName, name, archive, text }: Document, word: string): Hit {
  const start = Math.max(0, folded(text).indexOf(folded(word)) - 40);
  return { kind, workstreamName, name, archive, snippet: `${start > 0 ? "…" : ""}${excerpt(text.slice(start), 160)}` };
}

/** Finds what holds every word, each as the start of a word, in any letter case and with or without accents. */
export function search(context: Context, query: string, { within, limit = 50 }: SearchOptions): Hit[] {
  const words = query.split(/\s+/).filter(Boolean);
  const indexed = words.filter((word) => /[\p{L}\p{N}]/u.test(word));
  if (indexed.length === 0) throw usageError("A search needs a word with a letter or a digit in it");
  updateIndex(context);
  const { store } = context;
  const phrases = indexed.map((word) => `text:"${spaced(word).replaceAll('"', '""')}"*`);
  const match = [
    ...phrases,
    ...(within === undefined ? [] : [`home:${within === "archives" ? "archive" : `w${within}`}`]),
  ].join(" AND ");
  // The index drops punctuation, so a word that has any is also looked for as it stands.
  const literals = words.filter((word) => /[^\p{L}\p{M}\p{N}]/u.test(word)).map(folded);
  const hits: Hit[] = [];
  for (let after = 0; ; ) {
    const page = store.column<number>(NEXT_PAGE, match, after, PAGE);
    for (after of page) {
      const document = documentAt(store, after);
      if (document && literals.every((word) => folded(document.text).includes(word)))
        hits.push(toHit(document, indexed[0] ?? ""));
      if (limit && hits.length === limit) return hits;
    }
    if (page.length < PAGE) return hits;
  }
}
