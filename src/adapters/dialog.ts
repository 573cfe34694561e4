import { excerpt } from "../base/text";

// What a dialog asks, in any program. Whether there is one at all is for the program's adapter to say.

export interface Dialog {
  kind: "trust" | "permission" | "login" | "update" | "other";
  /** The command that a permission is for, or else the question. Empty where the pane does not show it. */
  gist: string;
}

const LONGEST_GIST = 200;
export const toDialog = (kind: Dialog["kind"], gist: string): Dialog => ({ kind, gist: excerpt(gist, LONGEST_GIST) });

const OUTER_EDGE = /^ ?[╭╰─▔▄▀][─▔▄▀]{8}/;
const INNER_EDGE = /^([╭╰]─|╌{8})/;
const FIRST_CHOICE = /^([❯›>→●▸*] *)?1[.)] /;
const SELECTED_CHOICE = /^[❯›→●] \S|^(Allow once|Confirm) {2}/;
const KEY_HINT = /\b(esc|escape|enter)\b/i;
/** How a row of the conversation above a dialog begins. */
const HISTORY = /^[›>❯•●✔▸⎿■] /;

const withoutFrame = (line: string): string =>
  line
    .replace(/^\s*[│┃]/, "")
    .replace(/│$/, "")
    .trim();
const hasWords = (row: string): boolean => /\p{L}/u.test(row);

/** The last part of the screen, between two edges, that offers keys or choices. */
function lastPanel(lines: string[]): string[] {
  const panels: string[][] = [[]];
  for (const line of lines) {
    if (OUTER_EDGE.test(line)) panels.push([]);
    else panels.at(-1)?.push(withoutFrame(line));
  }
  const isAsking = (rows: string[]): boolean =>
    rows.filter(hasWords).length > 2 && rows.some((row) => FIRST_CHOICE.test(row) || KEY_HINT.test(row));
  return panels.findLast(isAsking) ?? lines.map(withoutFrame);
}

/** Parts a dialog into the rows that ask, and those that offer answers. */
function partsOf(lines: string[]): { asking: string[]; answers: string[] } {
  const rows = lastPanel(lines);
  const numbered = rows.findLastIndex((row) => FIRST_CHOICE.test(row));
  const menu = numbered >= 0 ? numbered : rows.findLastIndex((row) => SELECTED_CHOICE.test(row));
  // A program with no menu asks on its last row, or above a hint of the key to press.
  if (menu < 0) return { asking: rows.filter((row) => hasWords(row) && !KEY_HINT.test(row)).slice(-1), answers: [] };
  const above = rows.slice(0, menu);
  const start = Math.max(
    above.findLastIndex((row) => HISTORY.test(row)) + 1,
    above.findLastIndex((row) => row.startsWith("△")),
  );
  return { asking: above.slice(start), answers: rows.slice(menu) };
}

const paragraphsOf = (rows: string[]): string[] =>
  rows
    .map((row) => (hasWords(row) ? row.replace(/^[△?] /, "") : "\n"))
    .join(" ")
    .split("\n")
    .map((paragraph) => paragraph.trim())
    .filter(Boolean);

/** The last sentence that is a question. */
function questionIn(rows: string[]): string | undefined {
  const sentences = paragraphsOf(rows).flatMap((paragraph) => paragraph.split(/(?<=[.?!]) /));
  return sentences.findLast((sentence) => sentence.endsWith("?"));
}

/** A CLI draws the command in a frame, or after a dollar sign, or else right under its question. */
function commandIn(rows: string[]): string | undefined {
  const [top, end] = [rows.findIndex((row) => INNER_EDGE.test(row)), rows.findLastIndex((row) => INNER_EDGE.test(row))];
  if (end > top)
    return rows
      .slice(top + 1, end)
      .map(withoutFrame)
      .join(" ");
  const dollar = rows.findIndex((row) => row.startsWith("$ "));
  if (dollar >= 0) return rows.slice(dollar).join(" ").slice(2);
  const question = rows.findIndex((row) => /^Run this command\?$/i.test(row));
  return question >= 0 ? rows.slice(question + 1).join(" ") : undefined;
}

const ASKS_PERMISSION =
  /\b(want|like) to (proceed|run|make|create|edit|overwrite|fetch|allow|grant)\b|\b(permission required|always allow|allow execution|apply this change|run this command)\b/i;
const OFFERS_PERMISSION = /\ballow once\b|\bdon't ask again for\b/i;
const ABOUT_COMMAND = /\b(command|shell|bash|execution)\b/i;
const TRUST_OF_FOLDER =
  /^(do you )?trust (this|the (files|contents) (in|of) this|project) (folder|directory|workspace|repository)\?$/i;
const LOGIN = /(?<!\/)\b(log ?in|sign in|authenticat\w+|API key)\b/i;
const UPDATE = /\b(update|new version) (is )?available\b|\bupdate now\b/i;

/** Of the trust questions, this is the one that each workspace of a project gets anew. */
export const isAboutFolder = ({ kind, gist }: Dialog): boolean => kind === "trust" && TRUST_OF_FOLDER.test(gist);

export function readDialog(lines: string[]): Dialog {
  const { asking, answers } = partsOf(lines);
  const [words, offered] = [paragraphsOf(asking).join(" "), answers.join(" ")];
  const question = questionIn(asking);
  const heading = asking.filter(hasWords).map((row) => row.replace(/^△ /, ""));
  const gist = question ?? heading[0] ?? "";
  // First, since the command that it asks about may hold any words.
  if (ASKS_PERMISSION.test(words))
    return toDialog("permission", (ABOUT_COMMAND.test(words) && commandIn(asking)) || (question ?? words));
  if (OFFERS_PERMISSION.test(offered)) return toDialog("permission", question ?? "");
  const ofFolder = [question, ...heading].find((each) => TRUST_OF_FOLDER.test(each ?? ""));
  if (ofFolder) return toDialog("trust", ofFolder);
  if (/\btrust\b/i.test(`${question} ${offered}`))
    return toDialog(
      "trust",
      heading
        .slice(0, 2)
        .map((row) => row.replace(/:$/, ""))
        .join(": "),
    );
  const opening = `${heading[0]} ${question} ${offered}`;
  if (UPDATE.test(opening)) return toDialog("update", gist);
  return toDialog(LOGIN.test(opening) ? "login" : "other", gist);
}
