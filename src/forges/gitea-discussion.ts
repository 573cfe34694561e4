import { listAt, numberAt, textAt, valueAt } from "../base/json";
import { groupBy } from "../base/list";
import type { Api } from "./api";
import { unlessRefused } from "./failure";
import type { Comment, Discussion, PullRequest, Review, Thread } from "./forge";
import { findWriters } from "./gitea-writers";

const VERDICTS: Record<string, Review["verdict"]> = {
  REQUEST_CHANGES: "changes",
  APPROVED: "approved",
  COMMENT: "none",
};

const authorOf = (item: unknown): string => textAt(item, "user.login") ?? "someone";

/** Gitea has no threads of its own: it shows a review's comments on one line together. */
const placeOf = (comment: unknown): string =>
  ["pull_request_review_id", "path", "position", "original_position"].map((key) => valueAt(comment, key)).join(":");

export async function readDiscussion(api: Api, { repo, number, author }: PullRequest): Promise<Discussion> {
  // These lists come whole, and ignore any page that is asked for.
  const whole = async (path: string): Promise<unknown[]> =>
    listAt({ items: await api.json("GET", `repos/${repo}/${path}`) }, "items");
  const listed = await api.list(`repos/${repo}/pulls/${number}/reviews?limit=50`);
  const reviews = listed.filter((review) => (textAt(review, "state") ?? "") in VERDICTS);
  const onLines: unknown[] = [];
  for (const review of reviews.filter((each) => numberAt(each, "comments_count") > 0))
    onLines.push(...(await whole(`pulls/${number}/reviews/${numberAt(review, "id")}/comments`)));
  const comments = await whole(`issues/${number}/comments`);
  if (reviews.length + comments.length === 0) return { reviews: [], threads: [], comments: [] };

  // A token may be barred from asking whose it is. The author of the pull request is then the best guess.
  const user = await unlessRefused(api.json("GET", "user"));
  const self = textAt(user, "login") ?? author;
  const official = new Set(reviews.filter((review) => valueAt(review, "official")).map(authorOf));
  const writers = await findWriters(api, repo, [...new Set([...reviews, ...onLines].map(authorOf))], official);
  const toComment = (item: unknown): Comment => ({
    id: String(numberAt(item, "id")),
    author: authorOf(item),
    text: textAt(item, "body") ?? "",
    url: textAt(item, "html_url") ?? "",
    canWrite: writers.includes(authorOf(item)),
    isOwn: authorOf(item) === self,
  });
  const toThread = (items: unknown[]): Thread => ({
    id: String(numberAt(items[0], "id")),
    path: textAt(items[0], "path") ?? "",
    line: numberAt(items[0], "position") || numberAt(items[0], "original_position") || undefined,
    isResolved: Boolean(valueAt(items[0], "resolver")),
    comments: items.map(toComment),
  });
  const toReview = (review: unknown): Review => ({
    ...toComment(review),
    verdict: valueAt(review, "dismissed") ? "none" : (VERDICTS[textAt(review, "state") ?? ""] ?? "none"),
  });
  onLines.sort((a, b) => numberAt(a, "id") - numberAt(b, "id"));
  return {
    reviews: reviews.map(toReview),
    threads: [...groupBy(onLines, placeOf).values()].map(toThread),
    comments: comments.map(toComment),
  };
}
