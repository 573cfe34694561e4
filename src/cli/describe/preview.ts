import { listSome, plural } from "../../base/text";
import type { PlanPreview } from "../../plans/preview";
import { colors, lines } from "../output";

const MOST_SHOWN = 200;

function describeTask({ name, title, status, blockedBy, isGroup }: PlanPreview["tasks"][number]): string {
  const links = blockedBy.length > 0 && `${isGroup ? "closes with" : "after"} ${listSome(blockedBy)}`;
  return lines(
    `  ${status.padEnd(11)} ${colors.bold(name)}: ${title}`,
    links && colors.dim(`${" ".repeat(16)}${links}`),
  );
}

export function describePreview({ format, tasks, context, width, added, updated, skipped }: PlanPreview): string {
  const sections = context.map((heading) => heading || "the opening text");
  return lines(
    ...tasks.slice(0, MOST_SHOWN).map(describeTask),
    tasks.length > MOST_SHOWN && `  and ${tasks.length - MOST_SHOWN} more, which --json lists`,
    sections.length > 0 && `Context for every brief: ${listSome(sections, 20)}`,
    width > 0 ? `Up to ${plural(width, "task")} can run at once` : "It leaves nothing to do",
    `Would add ${plural(added, "task")}, update ${updated} and skip ${skipped} (${format})`,
  );
}
