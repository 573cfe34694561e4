import { usableId } from "../../tasks/fields";
import { separateDuplicates } from "../duplicates";
import { Entry, fieldOf } from "../entry";
import { addTo, emptyPlan, type Format, type PlanTask, skip } from "../plan";
import { plainKey, toImpact, toStatus } from "../values";
import type { Warnings } from "../warnings";

const SECTIONS = { design: "Design", acceptancecriteria: "Acceptance criteria", notes: "Notes" };
const MINUTES_A_DAY = 8 * 60;

function addLink(task: PlanTask, link: Entry, deleted: Set<string>, warnings: Warnings): void {
  const target = link.text("dependsonid", "id")?.trim() || link.required("depends_on_id");
  const type = link.text("type", "dependencytype")?.trim().toLowerCase() || "blocks";
  const reference = { text: usableId(target), line: task.line, isOptional: true };
  const subject = `${task.id} -> ${target}`;
  if (deleted.has(target)) warnings.add("Links to deleted issues were left out", subject);
  else if (target.startsWith("external:")) warnings.add("Links to other projects were left out", subject);
  else if (type === "parent-child") task.parents.push(reference);
  else if (["blocks", "waits-for", "conditional-blocks"].includes(type)) {
    task.after.push(reference);
    if (type !== "blocks") warnings.add(`Links of type ${type} became plain blockers`, subject);
  } else warnings.add("Links that block nothing were left out", `${subject} (${type})`);
}

export const beads: Format = {
  recognises(source) {
    const values = source.values();
    const [first] = values.flat();
    const has = (key: string): boolean => fieldOf(first, key) !== undefined;
    const isLine = !Array.isArray(values[0]);
    return has("issuetype") || (isLine && ((has("id") && has("priority")) || fieldOf(first, "type") === "memory"));
  },
  read(source) {
    const plan = emptyPlan();
    const { warnings } = plan;
    const deleted = new Set<string>();
    const links: [PlanTask, unknown[]][] = [];
    for (const value of source.values().flat()) {
      const entry = new Entry(value);
      const { line } = entry;
      const [kind, status] = [entry.text("type"), entry.text("status")];
      const isIssue = kind !== "memory";
      if (!isIssue || plainKey(status ?? "") === "tombstone") {
        if (isIssue) deleted.add(entry.required("id"));
        skip(plan, isIssue ? "Deleted issues" : "Memories", line);
        continue;
      }
      const id = entry.required("id");
      if (usableId(id) !== id) warnings.add("Ids were changed to valid ones", `${id} -> ${usableId(id)}`);
      if (entry.take("deletedat")) warnings.add("Imported by their status, though they have a deleted_at", id);
      const fields = {
        title: entry.required("title"),
        description: entry.description(SECTIONS),
        impact: toImpact(entry.text("priority"), warnings),
        effortDays: (entry.number("estimatedminutes") ?? 0) / MINUTES_A_DAY || undefined,
      };
      const task: PlanTask = {
        line,
        id: usableId(id),
        fields,
        status: toStatus(status, warnings),
        after: [],
        parents: [],
      };
      addTo(plan, task);
      links.push([task, entry.list("dependencies")]);
      entry.warnOfUnread(warnings);
    }
    for (const [task, values] of links)
      for (const value of values) addLink(task, new Entry(value, task.line), deleted, warnings);
    separateDuplicates(plan, plan.tasks);
    return plan;
  },
};
