import { splitList } from "../../base/list";
import { Entry, fieldOf } from "../entry";
import { addTo, emptyPlan, type Format, type PlanTask } from "../plan";
import { toImpact, toStatus } from "../values";
import type { Warnings } from "../warnings";

function readTask(entry: Entry, warnings: Warnings): PlanTask {
  const { line } = entry;
  const texts = (key: string, value: unknown): string[] =>
    [value ?? []].flat().flatMap((each) => entry.toText(key, each).trim() || []);
  const [after, files] = [entry.take("blockedby", "after", "dependson", "dependencies"), entry.take("files")];
  const task: PlanTask = {
    line,
    id: entry.text("id")?.trim() || undefined,
    fields: {
      title: entry.required("title"),
      description: entry.text("description"),
      impact: entry.number("impact") ?? toImpact(entry.text("priority"), warnings),
      effortDays: entry.number("effort", "effortdays"),
      files: typeof files === "string" ? splitList(files) : files === undefined ? undefined : texts("files", files),
      role: entry.text("role")?.trim(),
      check: entry.text("check"),
    },
    status: toStatus(entry.text("status"), warnings),
    after: texts("blockedBy", after).map((text) => ({ text, line, isList: !Array.isArray(after) })),
    parents: [],
  };
  entry.warnOfUnread(warnings);
  return task;
}

export const json: Format = {
  recognises: (source) => source.values().length > 0,
  read(source) {
    const plan = emptyPlan();
    const items = source.values().flatMap((value) => {
      if (!Array.isArray(fieldOf(value, "tasks"))) return value;
      const wrapper = new Entry(value);
      const tasks = wrapper.list("tasks");
      wrapper.warnOfUnread(plan.warnings);
      return tasks;
    });
    for (const item of items) addTo(plan, readTask(new Entry(item, plan.tasks.at(-1)?.line), plan.warnings));
    return plan;
  },
};
