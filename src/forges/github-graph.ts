import { listAt, numberAt, textAt, valueAt } from "../base/json";
import { excerpt } from "../base/text";
import type { Api } from "./api";
import { PassingFailure, Refusal } from "./failure";
import type { Comment, Discussion, PullRequest, Review, Thread } from "./forge";

// Only GraphQL says whether a thread is resolved. It also says who may push, which REST tells only to those who may.

export async function askGraph(api: Api, query: string, variables: object): Promise<unknown> {
  const answer = await api.json("POST", "graphql", { query, variables });
  const [error] = listAt(answer, "errors");
  if (!error) return valueAt(answer, "data");
  const message = `GitHub answered: ${excerpt(textAt(error, "message") ?? "an error", 300)}`;
  throw /something went wrong|timeout/i.test(message) ? new PassingFailure(message) : new Refusal(422, message);
}

const SAID = "id url body viewerDidAuthor author { login }";
const THREAD_COMMENT = `${SAID} state pullRequestReview { authorCanPushToRepository }`;
const page = (fields: string): string => `{ pageInfo { hasNextPage endCursor } nodes { ${fields} } }`;

const LISTS = {
  reviews: `${SAID} state authorCanPushToRepository`,
  reviewThreads: `id path line originalLine isResolved comments(first: 20) ${page(THREAD_COMMENT)}`,
  comments: SAID,
};

const FIRST_PAGES = `query($id: ID!) { node(id: $id) { ... on PullRequest {
  ${Object.entries(LISTS)
    .map(([name, fields]) => `${name}(first: 100) ${page(fields)}`)
    .join("\n")}
} } }`;

/** The items of a list of which `holder` has the first page. */
async function readAll(
  api: Api,
  holder: unknown,
  { id, type, name, fields }: Record<"id" | "type" | "name" | "fields", string>,
): Promise<unknown[]> {
  const query = `query($id: ID!, $after: String) { node(id: $id) { ... on ${type} {
    ${name}(first: 100, after: $after) ${page(fields)} } } }`;
  const items: unknown[] = [];
  for (let list = valueAt(holder, name); ; ) {
    items.push(...listAt(list, "nodes").filter(Boolean));
    if (!valueAt(list, "pageInfo.hasNextPage")) return items;
    list = valueAt(await askGraph(api, query, { id, after: textAt(list, "pageInfo.endCursor") }), `node.${name}`);
  }
}

const toComment = (node: unknown, review: unknown): Comment => ({
  id: textAt(node, "id") ?? "",
  author: textAt(node, "author.login") ?? "someone",
  text: textAt(node, "body") ?? "",
  url: textAt(node, "url") ?? "",
  canWrite: valueAt(review, "authorCanPushToRepository") === true,
  isOwn: valueAt(node, "viewerDidAuthor") === true,
});

/** The user's own review is listed while they are still writing it. */
const isSubmitted = (node: unknown): boolean => textAt(node, "state") !== "PENDING";

const VERDICTS: Record<string, Review["verdict"]> = { CHANGES_REQUESTED: "changes", APPROVED: "approved" };

async function readThread(api: Api, node: unknown): Promise<Thread> {
  const id = textAt(node, "id") ?? "";
  const list = { id, type: "PullRequestReviewThread", name: "comments", fields: THREAD_COMMENT };
  const comments = (await readAll(api, node, list)).filter(isSubmitted);
  return {
    id,
    path: textAt(node, "path") ?? "",
    line: numberAt(node, "line") || numberAt(node, "originalLine") || undefined,
    isResolved: valueAt(node, "isResolved") === true,
    comments: comments.map((each) => toComment(each, valueAt(each, "pullRequestReview"))),
  };
}

export async function readDiscussion(api: Api, { id }: PullRequest): Promise<Discussion> {
  const pull = valueAt(await askGraph(api, FIRST_PAGES, { id }), "node");
  const all = (name: keyof typeof LISTS): Promise<unknown[]> =>
    readAll(api, pull, { id, type: "PullRequest", name, fields: LISTS[name] });
  const threads: Thread[] = [];
  for (const node of await all("reviewThreads")) threads.push(await readThread(api, node));
  return {
    threads,
    reviews: (await all("reviews"))
      .filter(isSubmitted)
      .map((node) => ({ ...toComment(node, node), verdict: VERDICTS[textAt(node, "state") ?? ""] ?? "none" })),
    comments: (await all("comments")).map((node) => toComment(node, undefined)),
  };
}
