import { stripVTControlCharacters } from "node:util";
import { MAX_FILE_BYTES } from "../base/limits";
import { oneLine } from "../base/text";
import { backlog } from "./formats/backlog";
import { beads } from "./formats/beads";
import { csv } from "./formats/csv";
import { github } from "./formats/github";
import { json } from "./formats/json";
import { kiro } from "./formats/kiro";
import { markdown } from "./formats/markdown";
import { openspec } from "./formats/openspec";
import { ralph } from "./formats/ralph";
import { speckit } from "./formats/speckit";
import { steps } from "./formats/steps";
import { taskmaster } from "./formats/taskmaster";
import { todo } from "./formats/todo";
import { looksLikeJson, parseValues } from "./json-text";
import {
  addTo,
  emptyPlan,
  type Format,
  inFile,
  type Plan,
  PlanError,
  type PlanTask,
  type Section,
  type Source,
} from "./plan";
import { settleTrackerLinks } from "./tracker-links";

/** The first that recognises a plan reads it. */
const FORMATS = {
  ralph,
  taskmaster,
  github,
  beads,
  json,
  backlog,
  csv,
  speckit,
  kiro,
  openspec,
  steps,
  todo,
  markdown,
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;
export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

export interface PlanFile {
  name: string;
  text: string;
}

export interface ReadOptions {
  format?: FormatName;
  tag?: string;
}

/** Models hand over JSON or CSV in a code fence. Its marks are blanked, so that line numbers hold. */
function unfence(text: string): string {
  const opening = /^\s*```(?:(?:json[lc]?)?[ \t]*(?=\n\s*[[{])|[ct]sv[ \t]*(?=\n))/i.exec(text)?.[0];
  const rest = text.slice(opening?.length).trimEnd();
  if (!opening || rest.indexOf("\n```") !== rest.length - 4) return text;
  return opening.replace(/[^\n]/g, "") + rest.slice(0, -3);
}

function readFile(file: PlanFile, options: ReadOptions): Plan & { format: FormatName } {
  if (file.text.length > MAX_FILE_BYTES)
    throw new PlanError(undefined, `It is over the limit of 64 MiB (${MAX_FILE_BYTES} bytes)`, "LimitError");
  const text = unfence(file.text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n"));
  if (!text.trim()) throw new PlanError(undefined, "It is empty");
  const isJson = options.format || /\.(json[lc]?|ndjson)$/i.test(file.name) || looksLikeJson(text);
  let values: unknown[] | undefined;
  const source: Source = { name: file.name, text, values: () => (values ??= isJson ? parseValues(text) : []) };
  const format = options.format ?? FORMAT_NAMES.find((name) => FORMATS[name].recognises(source)) ?? "markdown";
  if (options.tag !== undefined && !FORMATS[format].hasTags)
    throw new PlanError(undefined, `A ${format} plan has no tags: leave out --tag`);
  const plan = FORMATS[format].read(source, options.tag);
  if (format === "markdown" && plan.tasks.length === 0)
    throw new PlanError(undefined, 'It has no tasks: start each with a "## Title" heading or a "- [ ] Title" item');
  for (const { fields } of plan.tasks) fields.title = oneLine(stripVTControlCharacters(fields.title));
  return { ...plan, format };
}

export function readPlan(file: PlanFile, options: ReadOptions = {}): Plan & { format: FormatName } {
  const plan = readFile(file, options);
  if (FORMATS[plan.format].isTracker) settleTrackerLinks(plan, plan.tasks);
  return plan;
}

/** Reads several files as one plan, whose format is that of the first. A task may wait for one in another file. */
export function readPlans(files: PlanFile[], options: ReadOptions = {}): Plan & { format: FormatName } {
  const [first] = files;
  if (!first) throw new PlanError(undefined, "No file was given");
  if (files.length === 1) return readPlan(first, options);
  const context: Section[] = [];
  const whole: Plan = { ...emptyPlan(), context };
  const tracked: PlanTask[] = [];
  const formats = files.map((file) =>
    inFile(file.name, () => {
      const part = readFile(file, options);
      for (const task of part.tasks) {
        task.file = file.name;
        addTo(whole, task);
        if (FORMATS[part.format].isTracker) tracked.push(task);
      }
      for (const section of part.context ?? []) context.push(section);
      whole.skipped += part.skipped;
      whole.warnings.addAll(part.warnings, file.name);
      return part.format;
    }),
  );
  settleTrackerLinks(whole, tracked);
  return { ...whole, format: formats[0] ?? "markdown" };
}
