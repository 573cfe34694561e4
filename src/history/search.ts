import { usageError } from "../base/errors";
import type { Context } from "../context/context";
import { projectIdsAt } from "../workstreams/project-identity";
import { type Document, documentAt, spaced, updateIndex } from "./search-index";
import { folded, snippetOf } from "./snippet";

export interface Hit extends Pick<Document, "kind" | "workstreamName" | "name" | "archive"> {
  /** The text around the words that were found. */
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

const toHit = ({ kind, workstreamName, name, archive, text }: Document, words: string[]): Hit => ({
  ...{ kind, workstreamName, name, archive },
  snippet: snippetOf(text, words),
});

/** A workstream's search takes in its project's facts. */
function homesOf(context: Context, within: number | "archives"): string[] {
  if (within === "archives") return ["archive"];
  const [repo = ""] = context.store.column<string>("SELECT repo FROM workstreams WHERE id = ?", within);
  return [`w${within}`, ...projectIdsAt(context, repo).map((id) => `p${id}`)];
}

/** Finds what holds every word, each as the start of a word, in any letter case and with or without accents. */
export function search(context: Context, query: string, { within, limit = 50 }: SearchOptions): Hit[] {
  const words = query.split(/\s+/).filter(Boolean);
  const indexed = words.filter((word) => /[\p{L}\p{N}]/u.test(word));
  if (indexed.length === 0) throw usageError("A search needs a word with a letter or a digit in it");
  updateIndex(context);
  const { store } = context;
  const phrases = indexed.map((word) => `text:"${spaced(word).replaceAll('"', '""')}"*`);
  const match = [...phrases, ...(within === undefined ? [] : [`home:(${homesOf(context, within).join(" OR ")})`])].join(
    " AND ",
  );
  // The index drops punctuation, so a word that has any is also looked for as it stands.
  const literals = words.filter((word) => /[^\p{L}\p{M}\p{N}]/u.test(word)).map(folded);
  const hits: Hit[] = [];
  for (let after = 0; ; ) {
    const page = store.column<number>(NEXT_PAGE, match, after, PAGE);
    for (after of page) {
      const document = documentAt(store, after);
      if (document && literals.every((word) => folded(document.text).includes(word))) hits.push(toHit(document, words));
      if (limit && hits.length === limit) return hits;
    }
    if (page.length < PAGE) return hits;
  }
}
