import { type ForgeKey, isSameRepo } from "../../forges/forge";
import type { TaskRow } from "../../tasks/task";

type Facts = Pick<TaskRow, "name" | "description" | "planId" | "status" | "landing">;

/** The reader of GitHub's issues names each task after its number, and ends the description with its URL. */
const NAME = /^gh-(\d+)(?!\d)/;
const LAST_LINE = /(?:^|\n)https?:\/\/([^/\s]+)\/(?:\S+\/)?([\w.-]+\/[\w.-]+)\/issues\/(\d+)\s*$/;

/** The issue that a task's work closes, as the pull request's repository names it. */
export function issueClosedBy(task: Facts, place: { forge: ForgeKey; host: string; repo: string }): string | undefined {
  const number = NAME.exec(task.name)?.[1];
  if (!number || task.planId === null || task.status !== "CLOSED" || task.landing !== "landed") return undefined;
  const [, host, repo, numberInUrl] = LAST_LINE.exec(task.description) ?? [];
  if (numberInUrl !== number) return place.forge === "github" ? `#${number}` : undefined;
  if (host !== place.host) return undefined;
  return isSameRepo(repo, place.repo) ? `#${number}` : `${repo}#${number}`;
}
