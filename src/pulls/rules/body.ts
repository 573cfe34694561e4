import { digestOf } from "../../base/text";

// mu's part of the body lies between two marks. The second has a digest of that part, which shows an edit by hand.

const BEGIN = "<!-- muster:begin (mu rewrites this part, so write above or below it) -->";
const PART = /<!-- muster:begin\b.*?-->\n?(.*?)\n?<!-- muster:end (\S+) -->/s;

/** GitHub takes 65,536 characters, which are never more than as many bytes. */
const MOST_BYTES = 65_000;

const wrap = (report: string): string => `${BEGIN}\n${report}\n<!-- muster:end ${digestOf(report)} -->`;
const join = (...parts: string[]): string => parts.filter((part) => part.trim()).join("\n\n");

export type Rewritten = { body: string; report: string } | { whyNot: string };

/**
 * The body with the first of `reports` that fits. `last` is the report that mu wrote before. Lines that a person has
 * added inside mu's part move above it.
 */
export function rewriteBody(given: string, last: string | null, reports: string[]): Rewritten {
  // A browser sends a form's lines with carriage returns.
  const body = given.replaceAll("\r\n", "\n");
  const match = PART.exec(body);
  if (!match && (last !== null || body.includes("<!-- muster:")))
    return { whyNot: "mu's marks have been taken out of it" };
  const [part = "", inside = "", digest] = match ?? [];
  const start = match?.index ?? body.length;
  const known = new Set([last ?? "", ...reports].flatMap((report) => report.split("\n")));
  const added = digest === digestOf(inside) ? [] : inside.split("\n").filter((line) => !known.has(line));
  for (const report of reports) {
    if (match && inside === report) return { body: given, report };
    const whole =
      join(body.slice(0, start).trimEnd(), added.join("\n"), wrap(report)) + body.slice(start + part.length);
    if (Buffer.byteLength(whole) <= MOST_BYTES) return { body: whole, report };
  }
  return { whyNot: "it has no room for the report" };
}
