import { plural } from "../../base/text";
import type { Check, Comment, Discussion, Review, Thread } from "../../forges/forge";

/** Something that the pull request needs. Each `version` of one `subject` gets one task, and no two at once. */
export type Need = { subject: string; version: string } & (
  | { kind: "check"; check: Check }
  | { kind: "review"; review: Review }
  | { kind: "thread"; thread: Thread; comments: Comment[] }
  | { kind: "merge"; from: string; conflicts: string[] }
);

/** A need that has had its task. */
export interface Item extends Pick<Need, "kind" | "subject" | "version"> {
  /** Of a check: it has passed since. Of a comment: it has been answered. */
  isSettled: boolean;
  /** Its task is open, or its work has yet to land. */
  isUnderWay: boolean;
}

const ANSWER = /<!-- muster:answer (\S+) -->/;
export const answerMark = ({ kind, version }: Pick<Need, "kind" | "version">): string =>
  `<!-- muster:answer ${kind}:${version} -->`;

/** Anyone can paste the mark, and a quoted answer has it too. */
export const isAnswer = ({ isOwn, text }: Comment): boolean => isOwn && ANSWER.test(text.replace(/^>.*/gm, ""));

export const allComments = ({ reviews, threads, comments }: Discussion): Comment[] => [
  ...reviews,
  ...threads.flatMap((thread) => thread.comments),
  ...comments,
];

const hasWords = (comment: Comment): boolean => comment.text.trim() !== "" && !isAnswer(comment);
const isHeeded = (comment: Comment): boolean => comment.canWrite && hasWords(comment);

/** This is the only way by which a comment's words reach a task. */
export function needsIn({ reviews, threads }: Discussion): Need[] {
  const stands = (review: Review, index: number): boolean =>
    review.verdict === "changes" &&
    !reviews.slice(index + 1).some(({ author, verdict }) => author === review.author && verdict === "approved");
  const ofReviews = reviews
    .filter((review, index) => isHeeded(review) && stands(review, index))
    .map((review): Need => ({ kind: "review", subject: review.id, version: review.id, review }));
  const ofThreads = threads.flatMap((thread): Need[] => {
    const comments = thread.comments.filter(isHeeded);
    const last = comments.at(-1);
    return last && !thread.isResolved
      ? [{ kind: "thread", subject: thread.id, version: last.id, thread, comments }]
      : [];
  });
  return [...ofReviews, ...ofThreads];
}

export function countIgnored({ reviews, threads, comments }: Discussion): number {
  const strangers = allComments({ reviews, threads, comments: [] }).filter(({ canWrite }) => !canWrite);
  return [...strangers, ...comments].filter(hasWords).length;
}

/** Two workflows may each have a job of the same name, and that is one need. */
export function needsOfChecks(checks: Check[], head: string): Need[] {
  const failed = new Map(checks.filter(({ state }) => state === "failed").map((check) => [check.name, check]));
  return [...failed.values()].map((check) => ({ kind: "check", subject: check.name, version: head, check }));
}

function whyStuck(need: Need, earlier: Item[], mostAttempts: number): string | undefined {
  const wasTried = earlier.some(({ version }) => version === need.version);
  if (need.kind === "merge" && wasTried) return `It conflicts with ${need.from}, and the task for that landed no merge`;
  if (need.kind !== "check") return undefined;
  if (wasTried) return `The check ${need.subject} fails, and the task for that landed no change`;
  const tries = earlier.filter(({ isSettled }) => !isSettled).length;
  return tries >= mostAttempts ? `The check ${need.subject} still fails after ${plural(tries, "attempt")}` : undefined;
}

/** Which needs get a task now, and which are left to a person. */
export function sortNeeds(needs: Need[], items: Item[], mostAttempts: number): { toAdd: Need[]; stuck: string[] } {
  const sorted = { toAdd: [] as Need[], stuck: [] as string[] };
  for (const need of needs) {
    const earlier = items.filter(({ kind, subject }) => kind === need.kind && subject === need.subject);
    if (earlier.some(({ isUnderWay }) => isUnderWay)) continue;
    const why = whyStuck(need, earlier, mostAttempts);
    if (why) sorted.stuck.push(why);
    else if (!earlier.some(({ version }) => version === need.version)) sorted.toAdd.push(need);
  }
  return sorted;
}
