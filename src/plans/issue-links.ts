/** The numbers of the issues that an issue's text ties it to. */
export type IssueLinks = Record<"blockers" | "blocked" | "parents" | "children", string[]>;

const PHRASES: [keyof IssueLinks, string][] = [
  ["blockers", "blocked[ -]by|blocked on|depends[ -]on|dependent on|dependencies|dependency|prerequisites?|requires"],
  ["blocked", "blocks|blocking"],
  ["parents", "parent(?: issue| epic| prd)?|part of(?: epic)?|sub-?(?:issue|task) of|epic"],
];
const PHRASE = new RegExp(`\\b(?:${PHRASES.map(([, words]) => `(${words})`).join("|")})\\b`, "gi");
const NEGATION = /(?:\bnot|n't|\bno|\bno longer|\bnever|\bnon-) ?$/i;
/** `#12`, with what may stand before it in a run such as `: #12 (schema), #13 and #14`. */
const NEXT_NUMBER = /(?:[\s:,&*_[\]/+-]|\band\b|\bissues?\b|\([^()#]{0,200}\)){0,12}#(\d+)\b/iy;
const ITEM = /^\s*(?:[-*+]|\d+[.)])\s+(\[[ x]\]\s+)?/i;

function numbersAt(line: string, start: number): string[] {
  const numbers: string[] = [];
  NEXT_NUMBER.lastIndex = start;
  for (let match = NEXT_NUMBER.exec(line); match; match = NEXT_NUMBER.exec(line)) numbers.push(match[1] ?? "");
  return numbers;
}

/** Drops code and comments, where a template's example may stand, and shortens links into this repository to `#12`. */
function proseOf(body: string, repository: string | undefined): string {
  return body
    .replace(/```[\s\S]*?(?:```|$)|<!--[\s\S]*?(?:-->|$)|~~[^~\n]*~~/g, "")
    .replace(/https:\/\/[\w.-]+\/([\w.-]+\/[\w.-]+)\/issues\/(\d+)/g, (url: string, other: string, number: string) =>
      repository === undefined || other === repository ? `#${number}` : url,
    );
}

/** Finds "blocked by #12" and its like in a sentence, or as a heading or label over a list of numbers. */
export function findIssueLinks(body: string, repository?: string): IssueLinks {
  const links: IssueLinks = { blockers: [], blocked: [], parents: [], children: [] };
  let section: keyof IssueLinks | undefined;
  for (const line of proseOf(body, repository).split("\n")) {
    if (!line.trim()) continue;
    const item = ITEM.exec(line);
    const leading = numbersAt(line, item?.[0].length ?? 0);
    // A checklist of issues is how an epic lists its parts.
    const kindOfLeading = section ?? (item?.[1] ? "children" : undefined);
    if (kindOfLeading) for (const number of leading) links[kindOfLeading].push(number);
    if (!item && leading.length === 0) section = undefined;
    // In "#12 blocks #13", the subject is another issue.
    if (leading.length > 0) continue;
    for (const match of line.matchAll(PHRASE)) {
      const kind = PHRASES.find((_, index) => match[index + 1])?.[0];
      if (!kind || NEGATION.test(line.slice(Math.max(0, match.index - 12), match.index))) continue;
      const end = match.index + match[0].length;
      for (const number of numbersAt(line, end)) links[kind].push(number);
      const isLabel = line.length < 80 && !/[a-z]/i.test(line.slice(0, match.index) + line.slice(end));
      if (isLabel) section = kind;
    }
  }
  return links;
}
