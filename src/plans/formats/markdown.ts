import { indentOf, joinLines, type Line, scanOf } from "../markdown-lines";
import { readBody } from "../markdown-task";
import { addDoubt } from "../outline/format";
import { addTo, emptyPlan, type Format, type Plan, PlanError, type PlanTask } from "../plan";

const HEADING = /^ {0,3}##(?:\s+(.*))?$/s;
const ITEM = /^(\s*(?:[-*+]|\d+[.)])\s+)\[([ xX]?)\](?:\s+(.*))?$/s;

type Bodies = Map<PlanTask, Line[]>;

function startTask(plan: Plan, bodies: Bodies, line: Line, text: string, mark = "", parent?: PlanTask): PlanTask {
  const title = text.trim().replace(/^(\*\*|__)([^*_]+)\1$/, "$2");
  const status = mark.trim() ? "CLOSED" : "OPEN";
  const task: PlanTask = { line: line.number, fields: { title }, status, after: [], parents: parent ? [parent] : [] };
  addTo(plan, task);
  bodies.set(task, []);
  return task;
}

function leaveOut({ tasks, warnings }: Plan, { text, number }: Line): void {
  // What is above the first task is the plan's context.
  if (tasks.length === 0) return;
  if (!/^\s*(#\s|[-=]*$)/.test(text.trimEnd())) warnings.add("Text outside any task was left out", `line ${number}`);
}

/** Rewrites underlined headings with `##`. */
function markUnderlined(lines: Line[]): Line[] {
  const isHeading = (index: number): boolean =>
    lines[index]?.isLiteral === false &&
    /^ {0,3}[^\s#>*+-]/.test(lines[index]?.text ?? "") &&
    /^ {0,3}-{2,}\s*$/.test(lines[index + 1]?.text ?? "");
  return lines.flatMap((line, index) =>
    isHeading(index) ? { ...line, text: `## ${line.text}` } : isHeading(index - 1) ? [] : line,
  );
}

function splitAtHeadings(plan: Plan, lines: Line[]): Bodies {
  const bodies: Bodies = new Map();
  let task: PlanTask | undefined;
  for (const line of lines) {
    const heading = !line.isLiteral && HEADING.exec(line.text);
    if (heading) {
      const text = (heading[1] ?? "").trimEnd().replace(/\s#+$/, "");
      const [box = "", mark] = /^\[([ xX])\]\s/.exec(text) ?? [];
      task = startTask(plan, bodies, line, text.slice(box.length), mark);
    } else if (task) {
      bodies.get(task)?.push(line);
      if (!line.isLiteral && ITEM.test(line.text))
        plan.warnings.add("Checklists stayed in the description of their ## task", `line ${task.line}`);
    } else leaveOut(plan, line);
  }
  return bodies;
}

function splitAtItems(plan: Plan, lines: Line[]): Bodies {
  const bodies: Bodies = new Map();
  const open: { task: PlanTask; indent: number; margin?: number }[] = [];
  let followsText = false;
  for (const line of lines) {
    const item = !line.isLiteral && ITEM.exec(line.text);
    const isBlank = !line.text.trim();
    const indent = indentOf(line.text);
    // As in Markdown, text right under an item belongs to it even with no indentation.
    const continues = isBlank || (followsText && !item && !/^\s*(#+|[-*+]|\d+[.)])\s/.test(line.text));
    while (!continues && (open.at(-1)?.indent ?? -1) >= indent) open.pop();
    const owner = open.at(-1);
    if (item) open.push({ task: startTask(plan, bodies, line, item[3] ?? "", item[2], owner?.task), indent });
    else if (owner) {
      const spaces = line.text.length - line.text.trimStart().length;
      if (!isBlank) owner.margin ??= spaces;
      bodies.get(owner.task)?.push({ ...line, text: line.text.slice(Math.min(spaces, owner.margin ?? 0)) });
    } else leaveOut(plan, line);
    followsText = !isBlank;
  }
  return bodies;
}

export const markdown: Format = {
  recognises: () => true,
  read(source) {
    const plan = emptyPlan();
    const { lines, hasFrontMatter, unclosed } = scanOf(source);
    if (unclosed)
      throw new PlanError(unclosed.number, `This ${unclosed.what} would hide every task below it: close it`);
    if (hasFrontMatter) plan.warnings.add("Text outside any task was left out", "the front matter");
    const has = (pattern: RegExp): boolean => lines.some((line) => !line.isLiteral && pattern.test(line.text));
    const bodies = has(HEADING)
      ? splitAtHeadings(plan, lines)
      : has(ITEM)
        ? splitAtItems(plan, lines)
        : splitAtHeadings(plan, markUnderlined(lines));
    for (const [task, body] of bodies) readBody(task, body, plan.warnings);
    const firstTask = lines.findIndex(({ number }) => number === plan.tasks[0]?.line);
    const text = joinLines(lines.slice(0, firstTask));
    if (text) plan.context = [{ heading: "", text }];
    addDoubt(source, plan);
    return plan;
  },
};
