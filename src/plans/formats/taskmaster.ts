import { step } from "../../base/errors";
import { isObject } from "../../base/json";
import { listSome } from "../../base/text";
import { idFromTitle } from "../../tasks/fields";
import { separateDuplicates } from "../duplicates";
import { Entry, fieldOf } from "../entry";
import { addTo, emptyPlan, type Format, type Plan, PlanError, type PlanTask } from "../plan";
import { toImpact, toStatus } from "../values";

const DEFAULT_TAG = "master";
const SECTIONS = { details: "Details", teststrategy: "Test strategy" };
const OWN_KEYS = ["dependencies", "subtasks", "details", "teststrategy"];

const holdsTasks = (value: unknown): boolean => Array.isArray(fieldOf(value, "tasks"));

function tagsOf(root: unknown): Map<string, unknown> {
  if (holdsTasks(root)) return new Map([[DEFAULT_TAG, root]]);
  return new Map(Object.entries(isObject(root) ? root : {}).filter(([, value]) => holdsTasks(value)));
}

function chooseTag(tags: string[], given: string | undefined): string {
  if (tags.length === 0) throw new PlanError(undefined, 'It has no "tasks" list, so it is not a Task Master file');
  const tag = given ?? (tags.length === 1 ? tags[0] : undefined) ?? DEFAULT_TAG;
  if (tags.includes(tag)) return tag;
  throw new PlanError(undefined, `It has no tag ${tag}, only ${listSome(tags)}`, "UsageError", [
    step("choose one", "mu task import <file> --tag <tag>"),
  ]);
}

function readTask(plan: Plan, value: unknown, prefix: string, parent?: PlanTask): unknown[] {
  const { warnings } = plan;
  const entry = new Entry(value, parent?.line);
  const { line } = entry;
  // Under a parent, a bare number is a sibling.
  const fullId = (id: string): string => (parent && !id.includes(".") ? `${parent.id}.${id}` : prefix + id);
  entry.take("parenttaskid", "parentid");
  addTo(plan, {
    line,
    id: fullId(entry.required("id")),
    fields: {
      title: entry.required("title"),
      description: entry.description(SECTIONS),
      impact: toImpact(entry.text("priority"), warnings) ?? parent?.fields.impact,
    },
    status: toStatus(entry.text("status"), warnings),
    after: entry
      .list("dependencies")
      .map((id) => ({ text: fullId(entry.toText("dependencies", id).trim()), line, isOptional: true })),
    parents: parent ? [parent] : [],
  });
  const subtasks = parent ? [] : entry.list("subtasks");
  entry.warnOfUnread(warnings);
  return subtasks;
}

export const taskmaster: Format = {
  hasTags: true,
  recognises(source) {
    const [root] = source.values();
    const tasks = fieldOf(root, "tasks");
    if (!Array.isArray(tasks)) return tagsOf(root).size > 0;
    return tasks.slice(0, 100).some((task) => OWN_KEYS.some((key) => fieldOf(task, key) !== undefined));
  },
  read(source, givenTag) {
    const plan = emptyPlan();
    const tags = tagsOf(source.values()[0]);
    const tag = chooseTag([...tags.keys()], givenTag);
    for (const other of tags.keys()) if (other !== tag) plan.warnings.add("Other tags need their own --tag", other);
    // Every tag counts from 1, so its name keeps its ids apart.
    const prefix = tag.toLowerCase() === DEFAULT_TAG ? "" : `${idFromTitle(tag.slice(0, 48))}-`;
    const list = new Entry(tags.get(tag));
    for (const value of list.list("tasks")) {
      const subtasks = readTask(plan, value, prefix);
      const parent = plan.tasks.at(-1);
      for (const subtask of subtasks) readTask(plan, subtask, prefix, parent);
    }
    list.warnOfUnread(plan.warnings);
    separateDuplicates(plan, plan.tasks);
    return plan;
  },
};
