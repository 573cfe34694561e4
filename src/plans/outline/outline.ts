import { stripVTControlCharacters } from "node:util";
import { oncePer } from "../../base/list";
import { indentOf, type Line, scanOf } from "../markdown-lines";
import type { Source } from "../plan";
import { mendFences } from "./fences";
import { readTitle, type Title } from "./titles";
import { type Topic, topicOf } from "./topics";

/** A heading or a list item, with the lines that belong to it. Positions count in the outline's `lines`. */
export interface Block {
  /** The title as the file has it. */
  written: string;
  title: Title;
  start: number;
  /** Just past its last line, which is that of its last descendant. */
  end: number;
}

export interface Heading extends Block {
  level: number;
  topic?: Topic;
  parent?: Heading;
}

export interface Item extends Block {
  /** What is between its brackets, if it has a box. */
  box?: string;
  /** Kiro puts a star after the box of a task that may be skipped. */
  isOptional: boolean;
  /** Its bullet is a number. */
  isNumbered: boolean;
  indent: number;
  parent?: Item;
  heading?: Heading;
}

export interface Outline {
  /** The file's path as it was given. */
  name: string;
  lines: Line[];
  headings: Heading[];
  items: Item[];
  /** The line of each fence or comment that nothing closed. */
  unclosed: number[];
}

const HEADING = /^ {0,3}(#{1,6})\s(.*)$/s;
const ITEM = /^\s*(?:[-*+•]|(\d{1,6})[.)])\s+(?:\[([ xX~/✓✔✅-]?)\](?![([])(\\?\*(?!\*))?)?(.*)$/su;

function headingAt(lines: Line[], index: number, mayBeUnderlined: boolean): [number, string] | undefined {
  const text = lines[index]?.text ?? "";
  const [, marks, title = ""] = HEADING.exec(text) ?? [];
  if (marks) return [marks.length, title.trim().replace(/\s#+$/, "")];
  if (!mayBeUnderlined || !/^ {0,3}[^\s#>*+=|-]/.test(text) || ITEM.test(text)) return undefined;
  const underline = /^ {0,3}(={2,}|-{2,})\s*$/.exec(lines[index + 1]?.text ?? "")?.[1];
  if (!underline) return undefined;
  return [underline.startsWith("=") ? 1 : 2, text.trim()];
}

function parse(source: Source): Outline {
  // A plan that was copied from a terminal may have colour codes around its headings.
  const plain = source.text.includes("\x1b") ? { ...source, text: stripVTControlCharacters(source.text) } : source;
  const { lines, unclosed } = mendFences(scanOf(plain));
  const outline: Outline = { name: source.name, lines, unclosed, headings: [], items: [] };
  // Among `##` headings, dashes under a line of text are meant as a rule.
  const mayBeUnderlined = !lines.some(({ text, isLiteral }) => !isLiteral && text.startsWith("## "));
  const end = lines.length;
  let heading: Heading | undefined;
  let item: Item | undefined;

  for (const [start, { text, isLiteral }] of lines.entries()) {
    if (!text.trim()) continue;
    const [level, written = ""] = (!isLiteral && headingAt(lines, start, mayBeUnderlined)) || [];
    const bullet = !isLiteral && !level && !/^[-* ]+$/.test(text) && ITEM.exec(text);
    const indent = level ? 0 : indentOf(text);
    // As in Markdown, text right under an item belongs to it even with no indentation. So does a fence.
    const continues = !level && !bullet && (isLiteral || lines[start - 1]?.text.trim());
    for (; item && !continues && item.indent >= indent; item = item.parent) item.end = start;
    if (level) {
      for (; heading && heading.level >= level; heading = heading.parent) heading.end = start;
      const title = readTitle(written);
      const isNamed = title.label && title.label.kind !== "number";
      heading = {
        written,
        title,
        start,
        end,
        level,
        topic: isNamed ? undefined : topicOf(title.text),
        parent: heading,
      };
      outline.headings.push(heading);
    } else if (bullet) {
      const [, count, box, star, rest = ""] = bullet;
      const marks = { box, isOptional: star !== undefined, isNumbered: count !== undefined };
      item = { written: rest.trim(), title: readTitle(rest), start, end, indent, ...marks, parent: item, heading };
      outline.items.push(item);
    }
  }
  // The title of the whole document may be "Phase 2: Billing", and is no step of it.
  const [title, otherTitle] = outline.headings.filter(({ level }) => level === 1);
  if (title && !otherTitle) title.title.label = undefined;
  return outline;
}

/** The headings and list items of a file, found once however many formats look at it. */
export const outlineOf = oncePer(parse);
