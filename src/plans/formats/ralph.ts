import { basename } from "node:path";
import { isObject } from "../../base/json";
import { excerpt } from "../../base/text";
import type { Status } from "../../tasks/task";
import { Entry, fieldOf } from "../entry";
import { labelOf, toProse } from "../json-prose";
import { addTo, emptyPlan, type Format, type Plan, PlanError, type Section } from "../plan";
import { linkStories, type Story } from "../story-order";
import { titledText, trackerImpact, trackerStatus } from "../tracker-values";
import type { Warnings } from "../warnings";

/** What the dialects call the list of stories, or of phases that hold stories. */
const LISTS = ["userstories", "stories", "tasks", "features", "items", "phases", "epics", "requirements"];
const DONE_MARKS = ["passes", "passed", "complete", "completed", "done"];
const MAX_DEPTH = 3;

/** A story's own `tasks` or `items` are its steps, so whatever has a `passes` holds no stories. */
function listIn(value: unknown): string | undefined {
  if (fieldOf(value, "passes") !== undefined) return undefined;
  const lists = LISTS.filter((key) => Array.isArray(fieldOf(value, key)));
  return lists.find((key) => isObject((fieldOf(value, key) as unknown[])[0]));
}

function firstStory(value: unknown, depth = 0): unknown {
  const key = depth < MAX_DEPTH && listIn(value);
  return key ? firstStory((fieldOf(value, key) as unknown[])[0], depth + 1) : value;
}

function statusOf(entry: Entry, warnings: Warnings): Status {
  const marks = DONE_MARKS.map((key) => entry.take(key)).filter((mark) => mark !== undefined);
  const status = trackerStatus(toProse(entry.take("status")), warnings);
  if (marks.length === 0) return status;
  if (/^(true|yes|1)$/i.test(toProse(marks[0]))) return "CLOSED";
  return status === "CLOSED" ? "OPEN" : status;
}

function rankOf(priority: string, warnings: Warnings): number {
  const number = /^p?(-?\d+(?:\.\d+)?)/i.exec(priority)?.[1];
  return number ? Number(number) : 1000 - (trackerImpact(priority, warnings) ?? 0);
}

function readStory(entry: Entry, warnings: Warnings): Story {
  const { line } = entry;
  const label = toProse(entry.take("id"));
  const description = toProse(entry.take("description", "story", "userstory"));
  const title =
    toProse(entry.take("title", "name", "task", "feature")) || excerpt(description.split(/\n|\. /)[0] ?? "");
  if (!title) throw new PlanError(line, "This story has no title or description: give it one");
  const status = statusOf(entry, warnings);
  const rank = rankOf(toProse(entry.take("priority")), warnings);
  const named = entry.take("dependson", "dependencies", "blockedby", "deps");
  const needs = named === undefined ? undefined : [named].flat().flatMap((need) => toProse(need) || []);
  const rest = entry.takeRest().map(([key, value]) => {
    const text = value === false ? "" : toProse(value);
    return text && `${labelOf(key)}:\n${text}`;
  });
  // The label stays in the text, since other stories and the project's notes refer to it.
  const fields = titledText(title, [description === title ? "" : description, ...rest, label && `Story: ${label}`]);
  return { task: { line, fields, status, after: [], parents: [] }, label, rank, needs };
}

/** The stories in a list or under a phase, in the order of work. What else a file or phase says is context. */
function readList(values: unknown[], plan: Plan & { context: Section[] }, depth: number): Story[] {
  const stories: Story[] = [];
  const phases = values.flatMap((value) => {
    const entry = new Entry(value, plan.tasks.at(-1)?.line ?? 1);
    const key = depth < MAX_DEPTH && listIn(value);
    if (!key) {
      const story = readStory(entry, plan.warnings);
      addTo(plan, story.task);
      stories.push(story);
      return [];
    }
    const list = entry.list(key);
    // The branch is ralph's own, and an agent that read of it might switch to it.
    entry.take("branchname", "branch");
    const name = depth > 0 ? toProse(entry.take("title", "name")) : "";
    for (const [field, inner] of entry.takeRest()) {
      const text = name && !/^(description|goal|notes)$/i.test(field) ? "" : toProse(inner);
      if (text) plan.context.push({ heading: name || labelOf(field), text });
    }
    return readList(list, plan, depth + 1);
  });
  return phases.concat(stories.sort((a, b) => a.rank - b.rank));
}

export const ralph: Format = {
  recognises(source) {
    const [root] = source.values().flat();
    if (fieldOf(root, "userstories") !== undefined) return true;
    const isPrd = /prd/i.test(basename(source.name));
    const story = firstStory(root);
    if (fieldOf(story, "passes") !== undefined) return true;
    // With no `passes`, a list of titles is mu's own JSON, and a list called `tasks` may be Task Master's.
    if (story !== root && fieldOf(root, "tasks") === undefined)
      return isPrd || (!["items", "requirements"].includes(listIn(root) ?? "") && !Array.isArray(source.values()[0]));
    const isTitled = fieldOf(story, "title") !== undefined;
    return !isTitled && (isPrd ? isObject(story) : Array.isArray(fieldOf(story, "steps")));
  },
  read(source) {
    const plan: Plan & { context: Section[] } = { ...emptyPlan(), context: [] };
    const values = source.values().flat();
    if (fieldOf(values[0], "userstories") !== undefined && !listIn(values[0]))
      throw new PlanError(
        new Entry(values[0]).line,
        'It has no stories: add one to userStories, such as {"title": "Build auth"}',
      );
    linkStories(readList(values, plan, 0), plan.warnings);
    const couldBeOwn = fieldOf(values[0], "title") !== undefined ? !listIn(values[0]) : listIn(values[0]) === "tasks";
    if (couldBeOwn)
      plan.warnings.add("Read as ralph's stories, which are done in order", "for a plain list, add --format json");
    return plan;
  },
};
