import type * as Yaml from "yaml";
import { messageOf } from "../base/errors";
import { isObject } from "../base/json";
import { excerpt } from "../base/text";
import { PlanError } from "./plan";

// Only some plans have front matter to read, so the library is loaded only for those.
const yaml = (): typeof Yaml => require("yaml");

/** The YAML parser is slow on deep nesting, and no real field comes near this. */
const MAX_FIELD_LENGTH = 16_000;

export interface FrontMatter {
  /** The lines of each top-level field, by its name. */
  fields: Map<string, { line: number; text: string }>;
  body: string;
}

/** Splits without parsing, so that a field which is not valid YAML matters only if it is read. */
export function splitFrontMatter(text: string): FrontMatter | undefined {
  const opening = /^\s*---[ \t]*\n/.exec(text)?.[0];
  if (!opening) return undefined;
  const rest = text.slice(opening.length);
  const closing = /^---[ \t]*$/m.exec(rest);
  if (!closing) return undefined;
  const fields: FrontMatter["fields"] = new Map();
  const firstLine = opening.split("\n").length;
  let field = { line: firstLine, text: "" };
  for (const [index, line] of rest.slice(0, closing.index).split("\n").entries()) {
    const name = /^(\w+):/.exec(line)?.[1];
    if (name) {
      field = { line: firstLine + index, text: line };
      fields.set(name.toLowerCase(), field);
    } else field.text += `\n${line}`;
  }
  return { fields, body: rest.slice(closing.index + closing[0].length) };
}

/** A field's texts: one for a plain value, and several for a list. */
export function readField({ fields }: FrontMatter, name: string): string[] {
  const field = fields.get(name);
  if (!field) return [];
  const { line, text } = field;
  // A plain value on one line is taken as written, since people leave a title's colon or # unquoted.
  const value = text.slice(name.length + 1).trim();
  if (/^[^\n'"[{>|#-][^\n]*$/.test(value) && name === "title") return [value];
  if (text.length > MAX_FIELD_LENGTH) throw new PlanError(line, `${name} is over ${MAX_FIELD_LENGTH} characters`);
  let parsed: unknown;
  try {
    parsed = yaml().parse(text, { schema: "failsafe", logLevel: "error", prettyErrors: false });
  } catch (error) {
    throw new PlanError(line, `${name} is not valid YAML: ${excerpt(messageOf(error))}`);
  }
  const items = (isObject(parsed) ? Object.values(parsed) : [parsed]).flat();
  return items.flatMap((item) => {
    if (item === null) return [];
    if (typeof item !== "string") throw new PlanError(line, `${name} must be text or a list of texts: quote it`);
    return /^(null|~|)$/.test(item.trim()) ? [] : item.trim();
  });
}
