import { messageOf } from "../base/errors";
import { inline } from "../base/markdown";
import { excerpt } from "../base/text";
import { Refusal } from "../forges/failure";
import type { Discussion, PullRequest } from "../forges/forge";
import { logEvent } from "../journal/act";
import { tipOf } from "../landing/destination";
import { submissionsOf } from "../tasks/submissions";
import type { TaskRow } from "../tasks/task";
import { isAncestor } from "../vcs/git";
import type { Link } from "./connect";
import { publicTextIn } from "./describe";
import { type StoredItem, settle } from "./items";
import { allComments, answerMark, isAnswer } from "./rules/needs";

/** Undefined while the task's commits are not on the pull request. */
async function answerFor({ scope, to }: Link, task: TaskRow, head: string): Promise<string | undefined> {
  const landed = submissionsOf(scope, task).filter(({ state }) => state === "landed");
  const commits = landed.flatMap(({ landedCommits }): string[] => JSON.parse(landedCommits));
  const last = commits.at(-1);
  if (!last) {
    const evidence = task.evidence && inline(excerpt(publicTextIn(scope)(task.evidence), 2000));
    return evidence ? `No change was made for this. The agent says: ${evidence}` : "No change was made for this.";
  }
  if (await isAncestor(to.gitStore, last, head)) return `Done in ${commits.slice(-10).join(", ")}.`;
  // If the whole target is pushed and lacks the commit, a force-push has given that another id.
  return (await tipOf(to)) === head ? `Done, as of ${head}.` : undefined;
}

/** Answers the comments whose tasks are done. The mark in each answer keeps a call that was killed from giving it twice. */
export async function answerComments(
  link: Link,
  pull: PullRequest,
  { items, discussion, head }: { items: StoredItem[]; discussion: Discussion; head: string },
): Promise<string[]> {
  const { scope, forge } = link;
  const given = allComments(discussion).filter(isAnswer);
  const answered: string[] = [];
  for (const item of items) {
    const { kind, task, url, subject, isSettled, isUnderWay } = item;
    if ((kind !== "review" && kind !== "thread") || isSettled || isUnderWay || task?.status !== "CLOSED") continue;
    const mark = answerMark(item);
    if (!given.some(({ text }) => text.includes(mark))) {
      const answer = await answerFor(link, task, head);
      if (!answer) continue;
      const thread = kind === "thread" && discussion.threads.some(({ id }) => id === subject) ? subject : undefined;
      try {
        await forge.reply(pull, `${answer}\n\n${url && `In answer to ${url}\n`}${mark}`, thread);
      } catch (error) {
        // A locked conversation must not stop the rest.
        if (!(error instanceof Refusal) || error.status === 401) throw error;
        scope.warn(`The comment behind ${task.name} could not be answered: ${messageOf(error)}`);
        continue;
      }
    }
    scope.store.write(() => {
      settle(scope, item);
      const data = { number: pull.number, url: pull.url, task: task.name };
      logEvent(scope, "pr.answered", `Answered the comment behind ${task.name}`, data);
    });
    answered.push(task.name);
  }
  return answered;
}
