import { usableId } from "../../tasks/fields";
import { readField, splitFrontMatter } from "../front-matter";
import { type Format, PlanError, type PlanTask, type Reference } from "../plan";
import { titledText, trackerImpact, trackerStatus } from "../tracker-values";
import { Warnings } from "../warnings";

/** Other Markdown has an id, a title and a status too, but none of these. */
const OWN_FIELDS = ["created_date", "assignee", "dependencies", "parent_task_id", "ordinal"];
/** The comments, such as `<!-- AC:BEGIN -->`, by which Backlog.md finds its sections again. */
const MARKER = /^<!-- [A-Z_:]+:(?:BEGIN|END) -->[ \t]*\n?/gm;

/** As in `backlog/tasks/task-14 - Print-a-chart.md`. */
const TASK_PATH = /(?:^|\/)(?:tasks|completed)\/([a-z]+-\d[\d.]*) - ([^/]+)\.md$/i;

const isCompleted = (path: string): boolean => /(^|\/)completed\/[^/]+$/.test(path);

/** A task that was written by hand may have no front matter. It is still one task, named by its file. */
function readBare(name: string, text: string, warnings: Warnings): PlanTask {
  const [, id, slug = ""] = TASK_PATH.exec(name) ?? [];
  if (!id) throw new PlanError(1, "A Backlog.md task starts with its id and title between two --- lines");
  warnings.add("Read as one task each, though they have no front matter (--format markdown splits them)", id);
  const word = /^\**Status[*:]+(.*)/im.exec(text)?.[1]?.trim() ?? "";
  const status = isCompleted(name) ? "CLOSED" : trackerStatus(word, warnings);
  return { line: 1, id, fields: titledText(slug.replaceAll("-", " "), [text]), status, after: [], parents: [] };
}

export const backlog: Format = {
  isTracker: true,
  recognises({ name, text }) {
    const fields = splitFrontMatter(text)?.fields;
    if (!fields) return TASK_PATH.test(name);
    if (!fields.has("id") || !fields.has("title")) return false;
    if (/(^|\/)[a-z]+-[\d.]+ - [^/]*$/i.test(name)) return true;
    const isNumbered = /^id:\s*['"]?[a-z]+-\d/i.test(fields.get("id")?.text ?? "");
    return isNumbered && fields.has("status") && OWN_FIELDS.some((field) => fields.has(field));
  },
  read({ name, text }) {
    const matter = splitFrontMatter(text);
    const warnings = new Warnings();
    if (!matter) return { tasks: [readBare(name, text, warnings)], skipped: 0, warnings };
    const lineOf = (field: string): number => matter.fields.get(field)?.line ?? 1;
    const one = (field: string): string => readField(matter, field).join(", ");
    const links = (field: string): Reference[] =>
      readField(matter, field)
        .flatMap((ids) => ids.split(","))
        .filter((id) => id.trim())
        .map((id) => ({ text: id.trim(), line: lineOf(field), isOptional: true }));
    const [id, title] = [one("id"), one("title")];
    if (!title) throw new PlanError(lineOf("title"), "This task has no title: give it one");
    const body = matter.body
      .replace(MARKER, "")
      .trim()
      .replace(/^## Description[ \t]*(\n|$)/, "");
    const references = ["references", "documentation"].flatMap((field) => readField(matter, field));
    const pointers = references.length > 0 ? `See also: ${references.join(", ")}` : "";
    const task: PlanTask = {
      line: lineOf("title"),
      id: id ? usableId(id) : undefined,
      fields: { ...titledText(title, [body, pointers]), impact: trackerImpact(one("priority"), warnings) },
      status: isCompleted(name) ? "CLOSED" : trackerStatus(one("status"), warnings),
      after: links("dependencies"),
      parents: links("parent_task_id").concat(links("parent")),
      isGroup: !/^(?!#)\S/m.test(body) || /\bepic\b/i.test(matter.fields.get("labels")?.text ?? ""),
    };
    return { tasks: [task], skipped: 0, warnings };
  },
};
