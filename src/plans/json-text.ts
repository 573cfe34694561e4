import type * as Jsonc from "jsonc-parser";
import { parseJson } from "../base/json";
import { checkCount, PlanError } from "./plan";

/** The key under which every parsed object holds the line that it starts on. */
export const LINE = "\0";

// Most JSON is strict, so the library is loaded only for a text that JSON.parse refuses.
const jsonc = (): typeof Jsonc => require("jsonc-parser");

const CAUSES: Record<string, string> = {
  InvalidSymbol: "this is no number, true, false or null, so put it in straight double quotes",
  PropertyNameExpected: "a field's name in double quotes is missing",
  ValueExpected: "a value is missing",
  ColonExpected: "a colon is missing",
  CommaExpected: "a comma is missing",
  CloseBraceExpected: "a } is missing",
  CloseBracketExpected: "a ] is missing",
  EndOfFileExpected: "there is more after its end",
  UnexpectedEndOfComment: "a comment is never closed",
  UnexpectedEndOfString: "a text has no closing quote (write a line break as \\n)",
  InvalidEscapeCharacter: "a backslash must be written as \\\\",
  InvalidUnicode: "\\u needs four hexadecimal digits",
  InvalidCharacter: "a text holds a control character (write a tab as \\t)",
};

/** Blanks comments and trailing commas, so that line numbers hold. Any other fault is refused with its line. */
function toStrictJson(text: string, firstLine: number): string {
  const { visit, printParseErrorCode } = jsonc();
  const blanks: { start: number; end: number }[] = [];
  let comma: number | undefined;
  let openedAt = 0;
  const refuse = (offset: number, cause: string): never => {
    const line = firstLine + text.slice(0, offset).split("\n").length - 1;
    throw new PlanError(line, `This is not valid JSON: ${cause}`);
  };
  const open = (offset: number): void => {
    [comma, openedAt] = [undefined, offset];
  };
  const close = (): void => {
    if (comma !== undefined) blanks.push({ start: comma, end: comma + 1 });
    comma = undefined;
  };
  const visitor: Jsonc.JSONVisitor = {
    onObjectBegin: open,
    onArrayBegin: open,
    onObjectEnd: close,
    onArrayEnd: close,
    onLiteralValue: () => {
      comma = undefined;
    },
    onSeparator: (mark, offset) => {
      comma = mark === "," ? offset : undefined;
    },
    onComment: (start, length) => blanks.push({ start, end: start + length }),
    onError: (code, offset) => refuse(offset, CAUSES[printParseErrorCode(code)] ?? "a number is malformed"),
  };
  try {
    visit(text.trimEnd(), visitor, { allowTrailingComma: true, allowEmptyContent: true });
  } catch (error) {
    if (error instanceof RangeError) refuse(openedAt, "it is nested too deeply");
    throw error;
  }
  let [strict, copied] = ["", 0];
  for (const { start, end } of blanks.sort((a, b) => a.start - b.start)) {
    strict += text.slice(copied, start) + text.slice(start, end).replace(/[^\n]+/g, " ");
    copied = end;
  }
  return (strict + text.slice(copied)).trimEnd();
}

function isStrict(text: string): boolean {
  const plain = parseJson(text);
  if (Array.isArray(plain)) checkCount(plain.length);
  return plain !== undefined;
}

/** The text's one value, or none when it holds only comments. */
function parse(text: string, firstLine: number): unknown[] {
  if (isStrict(text)) return [JSON.parse(markLines(text, firstLine))];
  const strict = toStrictJson(text, firstLine);
  if (!strict) return [];
  if (!isStrict(strict)) throw new PlanError(firstLine, "This is not valid JSON");
  return [JSON.parse(markLines(strict, firstLine))];
}

// JSON.parse tells no positions, so each object of a valid text is given its line as one more field.
function markLines(text: string, firstLine: number): string {
  const pieces: string[] = [];
  const closesAtOnce = /\s*\}/y;
  let [line, copied, inString] = [firstLine, 0, false];
  for (let index = 0; index < text.length; index++) {
    const letter = text[index];
    if (letter === '"') inString = !inString;
    else if (letter === "\\") index++;
    else if (letter === "\n") line++;
    else if (letter === "{" && !inString) {
      closesAtOnce.lastIndex = index + 1;
      pieces.push(text.slice(copied, index + 1), `"\\u0000":${line}${closesAtOnce.test(text) ? "" : ","}`);
      copied = index + 1;
    }
  }
  return pieces.join("") + text.slice(copied);
}

/** The one value of a JSON text, or the value of each line of JSON Lines. */
export function parseValues(text: string): unknown[] {
  const isJsonLines = /^\s*\{[^\n]*\}[ \t]*\n\s*\S/.test(text) && !/^[^\n]*\n\s*[,\]}]/.test(text.trimStart());
  if (!isJsonLines) return parse(text, 1);
  const lines = text.split("\n");
  checkCount(lines.filter((line) => line.trim()).length);
  return lines.flatMap((line, index) => (line.trim() ? parse(line, index + 1) : []));
}

/** Whether a text starts as JSON does, below any comments. */
export function looksLikeJson(text: string): boolean {
  const start = text.slice(0, 100_000).replace(/^(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/, "");
  return /^(\{\s*(["}]|\/[/*])|\[\s*([{"\]]|\[\s*\{|\/[/*]))/.test(start);
}
