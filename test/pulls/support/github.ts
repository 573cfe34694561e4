import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Front } from "./front";

const HOST = "github.test";
const PAGE_SIZE = 2;
const WRITERS = ["me", "mate"];

const connectionOf =
  (list) =>
  ({ first, after }) => {
    if (!(first >= 1 && first <= 100)) throw new Error("GitHub wants `first` to be from 1 to 100");
    const end = Number(after ?? 0) + PAGE_SIZE;
    return {
      nodes: list.slice(end - PAGE_SIZE, end),
      pageInfo: { hasNextPage: end < list.length, endCursor: `${end}` },
    };
  };

/**
 * A scripted GitHub Enterprise that gives two items a page. gh sends every request to its socket, whatever the host, so
 * none can leave the machine. Its repositories are folders, to which git's `insteadOf` leads.
 */
export class GitHub {
  host = HOST;
  repo = "acme/shop";
  token = "ghp_scriptedTokenOfTheTests";
  front = new Front((request) => this.answer(request));
  opened = [];
  runs = [];
  statuses = [];
  reviews = [];
  threads = [];
  comments = [];
  hasDrafts = true;
  lastId = 0;

  constructor(program, schemas) {
    Object.assign(this, { program, schemas });
  }

  async start(crew) {
    this.crew = crew;
    const socket = await this.front.listen(join(crew.root, "github.socket"));
    crew.write("../home/.config/gh/config.yml", `version: "1"\nhttp_unix_socket: ${socket}\n`);
    crew.write("../home/.config/gh/hosts.yml", `${HOST}:\n  user: me\n  oauth_token: ${this.token}\n`);
    mkdirSync(join(crew.root, "gh"));
    symlinkSync(this.program, join(crew.root, "gh", "gh"));
    const quiet = { GH_NO_UPDATE_NOTIFIER: "1", GH_TELEMETRY: "0", DO_NOT_TRACK: "1" };
    Object.assign(crew.env, quiet, { PATH: `${join(crew.root, "gh")}:${crew.env.PATH}` });
    await crew.git("config", "--global", `url.${crew.root}/github/.insteadOf`, `git@${HOST}:`);
    await crew.git("init", "-q", "--bare", this.folderOf(this.repo));
  }

  urlOf = (repo) => `git@${HOST}:${repo}.git`;
  folderOf = (repo) => join(this.crew.root, "github", `${repo}.git`);
  ready() {}

  async fork() {
    await this.crew.git("clone", "-q", "--bare", this.folderOf(this.repo), this.folderOf("me/shop"));
    return "me/shop";
  }

  pulls() {
    return this.opened.map(({ title, body, draft, base }) => ({ title, body, isDraft: draft, base }));
  }

  /** A job of Actions, whose log has times, colours and much else around the given text. */
  check(head_sha, name, state, text = "") {
    const noise = Array.from({ length: 60 }, (_, index) => `ok ${index}`);
    const lines = [...noise, `\x1b[31m${text}\x1b[0m`, "##[error]Process completed with exit code 1.", ...noise];
    const log = lines.map((line) => `2026-01-01T00:00:00.0000000Z ${line.replaceAll("\n", "\r\n")}\r\n`).join("");
    const progress = state === "pending" ? { status: "queued" } : { status: "completed", conclusion: state };
    this.runs = this.runs.filter(({ run }) => run.name !== name || run.head_sha !== head_sha);
    const run = { id: ++this.lastId, head_sha, name, ...progress, app: { slug: "github-actions" } };
    this.runs.push({ log, run: { ...run, output: { annotations_count: Number(state === "failure") } } });
  }

  said(user, body, more) {
    const id = `C_${++this.lastId}`;
    const author = { __typename: "User", login: user };
    return {
      id,
      url: `https://${HOST}/${this.repo}/pull/1#${id}`,
      body,
      author,
      viewerDidAuthor: user === "me",
      ...more,
    };
  }

  saidOnLine(user, body) {
    const pullRequestReview = { authorCanPushToRepository: WRITERS.includes(user) };
    return this.said(user, body, { state: "SUBMITTED", pullRequestReview });
  }

  review(user, verdict, body, onLines = []) {
    const state = { changes: "CHANGES_REQUESTED", none: "COMMENTED" }[verdict];
    this.reviews.push(this.said(user, body, { state, authorCanPushToRepository: WRITERS.includes(user) }));
    for (const { path, line, text } of onLines) {
      const list = [this.saidOnLine(user, text)];
      const thread = { __typename: "PullRequestReviewThread", id: `T_${++this.lastId}`, path, line, isResolved: false };
      this.threads.push({ ...thread, list, comments: connectionOf(list) });
    }
  }

  comment(user, body) {
    this.comments.push(this.said(user, body));
  }

  answers() {
    const all = [...this.comments, ...this.threads.flatMap(({ list }) => list)];
    return all.filter(({ viewerDidAuthor }) => viewerDidAuthor).map(({ body }) => body);
  }

  edit(fields) {
    Object.assign(this.opened[0], fields);
  }

  merge() {
    this.edit({ state: "closed", merged: true });
  }

  get root() {
    const { reviews, threads, comments } = this;
    const lists = {
      reviews: connectionOf(reviews),
      reviewThreads: connectionOf(threads),
      comments: connectionOf(comments),
    };
    const threadOf = (wanted) => threads.find(({ id }) => id === wanted);
    const setDraft =
      (draft) =>
      ({ input }) =>
        Object.assign(this.opened[input.pullRequestId.slice("PR_".length) - 1], { draft });
    return {
      node: ({ id }) => (id.startsWith("PR_") ? { __typename: "PullRequest", ...lists } : threadOf(id)),
      addPullRequestReviewThreadReply: ({ input }) =>
        threadOf(input.pullRequestReviewThreadId).list.push(this.saidOnLine("me", input.body)) && {},
      convertPullRequestToDraft: setDraft(true),
      markPullRequestReadyForReview: setDraft(false),
    };
  }

  async viewOf({ number, title, body, draft, state, base, headRepo, branch }) {
    const sha = await this.crew.git("--git-dir", this.folderOf(headRepo), "rev-parse", branch);
    const head = { ref: branch, sha, repo: { full_name: headRepo } };
    const html_url = `https://${HOST}/${this.repo}/pull/${number}`;
    return { number, node_id: `PR_${number}`, html_url, title, body, draft, state, head, base: { ref: base } };
  }

  async openPull({ title, body, draft = false, base, head }) {
    const [branch, owner = "acme"] = head.split(":").reverse();
    const refuse = (message) => [422, { message: "Validation Failed", errors: [{ code: "custom", message }] }];
    if (this.opened.some((each) => each.state === "open" && each.branch === branch))
      return refuse(`A pull request already exists for ${head}.`);
    if (draft && !this.hasDrafts) return refuse("Draft pull requests are not supported in this repository.");
    if (body.length > 65_536) return refuse("Body is too long (maximum is 65536 characters)");
    const number = this.opened.length + 1;
    this.opened.push({
      number,
      title,
      body,
      draft,
      base,
      branch,
      headRepo: `${owner}/shop`,
      state: "open",
      merged: false,
    });
    return [201, await this.viewOf(this.opened.at(-1))];
  }

  /** By GitHub's own templates. Each gives a status, a value and headers. */
  routes = {
    "GET /repos/{owner}/{repo}": ({ owner, repo }) => {
      const parent = owner === "me" && { parent: { full_name: this.repo } };
      return repo === "shop"
        ? [200, { full_name: `${owner}/shop`, default_branch: "main", ...parent }]
        : [404, { message: "Not Found" }];
    },
    "GET /repos/{owner}/{repo}/pulls": async ({ query }) => {
      const isAsked = ({ state, headRepo, branch }) =>
        state === query.get("state") && `${headRepo.split("/")[0]}:${branch}` === query.get("head");
      return [200, await Promise.all(this.opened.filter(isAsked).map((each) => this.viewOf(each)))];
    },
    "POST /repos/{owner}/{repo}/pulls": ({ body }) => this.openPull(body),
    "GET /repos/{owner}/{repo}/pulls/{pull_number}": async ({ pull_number }) => {
      const pull = { ...this.opened[pull_number - 1] };
      return [200, { ...(await this.viewOf(pull)), merged: pull.merged, mergeable: null }];
    },
    "PATCH /repos/{owner}/{repo}/pulls/{pull_number}": async ({ pull_number, body }) =>
      body.body?.length > 65_536
        ? [422, { message: "Body is too long" }]
        : [200, await this.viewOf(Object.assign(this.opened[pull_number - 1], body))],
    "POST /repos/{owner}/{repo}/issues/{issue_number}/comments": ({ body }) => [201, this.comment("me", body.body)],
    "GET /repos/{owner}/{repo}/commits/{ref}/check-runs": ({ ref, paged }) =>
      paged(
        "check_runs",
        this.runs.flatMap(({ run }) => (run.head_sha === ref ? run : [])),
      ),
    "GET /repos/{owner}/{repo}/commits/{ref}/status": ({ paged }) => paged("statuses", this.statuses),
    "GET /repos/{owner}/{repo}/check-runs/{check_run_id}/annotations": () => [
      200,
      [{ path: "cart.txt", start_line: 7, annotation_level: "failure", message: "Noted by the job" }],
    ],
    "GET /repos/{owner}/{repo}/actions/jobs/{job_id}/logs": ({ job_id }) => [
      302,
      undefined,
      { location: `https://logs.${HOST}/logs/${job_id}` },
    ],
  };

  async answer({ method, url, headers, body: sent }) {
    const { pathname, searchParams: query } = new URL(url, `https://${HOST}`);
    const reply = (status, value, more) => ({
      status,
      headers: { "content-type": "application/json", ...more },
      body: JSON.stringify(value),
    });
    const log = this.runs.find(({ run }) => pathname === `/logs/${run.id}`)?.log;
    if (log) return { status: 200, headers: { "content-type": "text/plain" }, body: log };
    if (headers.host !== HOST) throw new Error(`gh asked for ${headers.host}${url}`);
    if (headers.authorization !== `token ${this.token}`) return reply(401, { message: "Bad credentials" });
    const body = sent.length > 0 ? JSON.parse(sent) : undefined;
    if (pathname === "/api/graphql") return reply(200, await this.schemas.runQuery(body, this.root));
    const paged = (field, all) => {
      const page = Number(query.get("page") ?? 1);
      const link = page * PAGE_SIZE < all.length && {
        link: `<https://${HOST}${pathname}?page=${page + 1}>; rel="next"`,
      };
      return [200, { total_count: all.length, [field]: all.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE) }, link];
    };
    for (const [route, handle] of Object.entries(this.routes)) {
      const pattern = route.replace(" ", " /api/v3").replace(/{(\w+)}/g, "(?<$1>[^/]+)");
      const match = new RegExp(`^${pattern}$`).exec(`${method} ${pathname}`);
      if (!match) continue;
      const template = route.split(" ")[1];
      this.schemas.checkRequest(method, template, query, body);
      const [status, value, more] = await handle({ ...match.groups, query, body, paged });
      return reply(status, this.schemas.makeReply(method, template, status, value), more);
    }
    throw new Error(`The scripted GitHub has no ${method} ${url}`);
  }
}
