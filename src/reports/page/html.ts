import { stripControls } from "../../base/text";

/** Markup. Any plain string that goes into a page is escaped, so a user's text cannot become any. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

export type Content = Html | string | number | false | null | undefined | Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join("");
  if (content === false || content === null || content === undefined) return "";
  return stripControls(String(content)).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export const html = (parts: TemplateStringsArray, ...values: Content[]): Html =>
  new Html(parts.map((part, index) => part + markupOf(values[index])).join(""));

export const idOfTask = (name: string): string => `task-${name}`;
export const linkToTask = (name: string): string => `#${encodeURIComponent(idOfTask(name))}`;
