import type * as Jsonc from "jsonc-parser";
import { PlanError } from "./plan";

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
export function toStrictJson(text: string, firstLine: number): string {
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
