import { isObject } from "../../base/json";
import type { Status } from "../../tasks/task";
import { Entry, fieldOf } from "../entry";
import { findIssueLinks } from "../issue-links";
import { toProse } from "../json-prose";
import { addTo, emptyPlan, type Format, type PlanTask, type Reference, type Source, skip } from "../plan";
import { knownStatus, titledText, trackerStatus } from "../tracker-values";
import type { Warnings } from "../warnings";

/** The fields of mu's own JSON that no issue has. */
const OWN_FIELDS = [
  "description",
  "after",
  "dependson",
  "dependencies",
  "files",
  "check",
  "impact",
  "effort",
  "role",
  "priority",
  "status",
];
const ADDRESS = /([\w.-]+\/[\w.-]+)\/(issues|pull)\/(\d+)$/;
const MAX_ADDRESS_LENGTH = 300;

/** A list as `gh` gives it, or as GraphQL wraps it. */
const itemsOf = (value: unknown): unknown[] => [fieldOf(value, "nodes") ?? value ?? []].flat();

/** The search API wraps its issues in `items`, and `gh api --slurp` gives a list of pages. */
const issuesOf = (source: Source): unknown[] =>
  source
    .values()
    .flat(2)
    .flatMap((value) =>
      fieldOf(value, "title") ? [value] : (fieldOf(value, "items") ?? fieldOf(value, "issues") ?? [value]),
    );

const addressIn = (url: unknown): string[] => ADDRESS.exec(toProse(url).slice(-MAX_ADDRESS_LENGTH)) ?? [];
const numbersIn = (value: unknown): string[] =>
  itemsOf(value).flatMap((each) => toProse(isObject(each) ? fieldOf(each, "number") : each) || []);

function statusOf(entry: Entry, warnings: Warnings): Status {
  const isClosed = entry.take("closed") === true || Boolean(entry.take("closedat"));
  const status = trackerStatus(entry.text("state") ?? (isClosed ? "closed" : "open"), warnings);
  return status === "CLOSED" && knownStatus(entry.text("statereason") ?? "") === "REJECTED" ? "REJECTED" : status;
}

/** An issue's task, and the ids of those that it blocks or is the parent of. Undefined for a pull request. */
function readIssue(
  entry: Entry,
  warnings: Warnings,
): { task: PlanTask; blocked: string[]; children: string[] } | undefined {
  const { line } = entry;
  const url = entry.text("htmlurl", "url");
  const [, repository, kind, numberInUrl] = addressIn(url);
  if (kind === "pull" || entry.take("pullrequest", "headrefname", "isdraft") !== undefined) return undefined;
  const number = entry.number("number") ?? numberInUrl;
  const body = (entry.text("body") ?? "").replace(/\r\n?/g, "\n");
  const labels = itemsOf(entry.take("labels")).map((label) => toProse(fieldOf(label, "name") ?? label));
  const type = toProse(fieldOf(entry.take("issuetype", "type"), "name"));
  const comments = itemsOf(entry.take("comments")).flatMap((comment) => toProse(fieldOf(comment, "body")) || []);
  const title = entry.required("title");
  const links = findIssueLinks(body, repository);
  const ids = (...lists: string[][]): string[] => lists.flat().map((each) => `gh-${each}`);
  const toReference = (text: string): Reference => ({ text, line, isOptional: true });
  const task: PlanTask = {
    line,
    id: number === undefined ? undefined : `gh-${number}`,
    fields: titledText(title, [
      body,
      ...comments.map((comment) => `Comment:\n${comment}`),
      labels.length > 0 ? `Labels: ${labels.join(", ")}` : "",
      url ?? "",
    ]),
    status: statusOf(entry, warnings),
    after: ids(links.blockers, numbersIn(entry.take("blockedby"))).map(toReference),
    parents: ids(links.parents, numbersIn(entry.take("parent")), addressIn(entry.take("parentissueurl")).slice(3)).map(
      toReference,
    ),
    isGroup:
      !body.trim() ||
      /^\W*(epic|prd)\s*[:\]]/i.test(title) ||
      [type, ...labels].some((name) => /\b(epic|tracking)\b/i.test(name)),
  };
  const blocked = ids(links.blocked, numbersIn(entry.take("blocking")));
  return { task, blocked, children: ids(links.children, numbersIn(entry.take("subissues"))) };
}

export const github: Format = {
  isTracker: true,
  recognises(source) {
    const issues = issuesOf(source);
    const has = (key: string): boolean => fieldOf(issues[0], key) !== undefined;
    const isOwn = (value: unknown): boolean =>
      OWN_FIELDS.some((key) => fieldOf(value, key) !== undefined) ||
      itemsOf(fieldOf(value, "blockedby")).some((blocker) => typeof blocker === "string");
    if (!has("title") || issues.slice(0, 100).some(isOwn)) return false;
    return has("id") ? has("number") && ["body", "state", "labels", "url"].some(has) : has("number") || has("body");
  },
  read(source) {
    const plan = emptyPlan();
    const values = issuesOf(source);
    const issues = values.flatMap((value) => {
      const entry = new Entry(value, plan.tasks.at(-1)?.line ?? 1);
      const issue = readIssue(entry, plan.warnings);
      if (issue) addTo(plan, issue.task);
      else skip(plan, "Pull requests", entry.line);
      return issue ?? [];
    });
    const byId = new Map(plan.tasks.map((task) => [task.id, task]));
    for (const { task, blocked, children } of issues) {
      for (const id of blocked) byId.get(id)?.after.push(task);
      for (const id of children) byId.get(id)?.parents.push(task);
    }
    if (issues.length > 0 && !values.some((value) => fieldOf(value, "body") !== undefined))
      plan.warnings.add("The issues have no body to describe them", "export them with --json number,title,body,state");
    return plan;
  },
};
