import { isObject } from "../base/json";
import { excerpt } from "../base/text";
import { LINE } from "./json-text";
import { PlanError } from "./plan";
import { plainKey, toNumber } from "./values";
import { UNREAD_FIELDS, type Warnings } from "./warnings";

/** A field of any JSON value, by its plain key. */
export const fieldOf = (value: unknown, key: string): unknown =>
  isObject(value) ? Object.entries(value).find(([name]) => plainKey(name) === key)?.[1] : undefined;

const isEmpty = (value: unknown): boolean => value === null || value === "" || (Array.isArray(value) && !value.length);

/** One JSON object of a plan. It knows which fields were read, so that none is dropped in silence. */
export class Entry {
  readonly line: number;
  private readonly object: Record<string, unknown>;
  private readonly unread = new Map<string, string>();

  constructor(value: unknown, near?: number) {
    if (!isObject(value)) {
      const found = Array.isArray(value) ? "a list" : excerpt(JSON.stringify(value), 60);
      throw new PlanError(near, `Expected an object, such as {"title": "Build auth"}, and found ${found}`);
    }
    this.object = value;
    this.line = Number(value[LINE]);
    for (const key in value) {
      if (key === LINE) continue;
      const plain = plainKey(key);
      if (this.unread.has(plain)) throw new PlanError(this.line, `${key} is given twice: keep one`);
      this.unread.set(plain, key);
    }
  }

  /** The first of these plain keys that it has. */
  take(...keys: string[]): unknown {
    for (const key of keys) {
      const name = this.unread.get(key);
      if (name === undefined) continue;
      this.unread.delete(key);
      return this.object[name] ?? undefined;
    }
    return undefined;
  }

  text(key: string, ...aliases: string[]): string | undefined {
    const value = this.take(key, ...aliases);
    return value === undefined ? undefined : this.toText(key, value);
  }

  required(key: string): string {
    const text = this.text(key)?.trim();
    if (!text) throw new PlanError(this.line, `This entry has no ${key}: give it one`);
    return text;
  }

  number(key: string, ...aliases: string[]): number | undefined {
    const text = this.text(key, ...aliases);
    return text?.trim() ? toNumber(key, text, this.line) : undefined;
  }

  list(key: string): unknown[] {
    return [this.take(key) ?? []].flat();
  }

  toText(key: string, value: unknown): string {
    if (typeof value === "string" || typeof value === "number") return String(value);
    throw new PlanError(this.line, `${key} must be text or a number, with no list or object inside it`);
  }

  /** Its description, followed by the other texts that it has, each under its label. */
  description(sections: Record<string, string>): string {
    const parts = Object.entries(sections).map(([key, label]) => {
      const text = this.text(key);
      return text && `${label}:\n${text}`;
    });
    return [this.text("description"), ...parts].filter(Boolean).join("\n\n");
  }

  /** The fields that have not been read, under their names as written. */
  takeRest(): [string, unknown][] {
    const names = [...this.unread.values()];
    this.unread.clear();
    return names.map((name) => [name, this.object[name]]);
  }

  warnOfUnread(warnings: Warnings): void {
    for (const name of this.unread.values()) if (!isEmpty(this.object[name])) warnings.add(UNREAD_FIELDS, name);
  }
}
