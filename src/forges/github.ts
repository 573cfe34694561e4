import { numberAt, textAt } from "../base/json";
import type { Environment } from "../base/shell";
import { Api } from "./api";
import { Refusal, unlessRefused } from "./failure";
import { type Check, type Forge, ownerOf } from "./forge";
import { logInWithGh, sendThroughGh } from "./gh";
import { askGraph, readDiscussion } from "./github-graph";
import { checkOfStatus, commonCalls, createPull, numberAmong } from "./rest";

const CONCLUSIONS: Record<string, Check["state"]> = {
  success: "passed",
  skipped: "passed",
  neutral: "passed",
  cancelled: "stopped",
  action_required: "stopped",
  stale: "stopped",
};

const REPLY = `mutation($id: ID!, $body: String!) {
  addPullRequestReviewThreadReply(input: { pullRequestReviewThreadId: $id, body: $body }) { clientMutationId } }`;

async function readCheckRun(api: Api, repo: string, run: unknown): ReturnType<Check["read"]> {
  const id = numberAt(run, "id");
  const hasNotes = numberAt(run, "output.annotations_count") > 0;
  const notes = hasNotes
    ? await unlessRefused(api.list(`repos/${repo}/check-runs/${id}/annotations?per_page=100`))
    : [];
  const failures = (notes ?? [])
    .filter((note) => textAt(note, "annotation_level") === "failure")
    .map((note) => `${textAt(note, "path")}:${numberAt(note, "start_line")}: ${textAt(note, "message") ?? ""}`);
  // A job of Actions has the id of its check run. Its log may have expired.
  const isJob = textAt(run, "app.slug") === "github-actions";
  const log = isJob ? await unlessRefused(api.request("GET", `repos/${repo}/actions/jobs/${id}/logs`)) : undefined;
  const said = ["title", "summary"].flatMap((field) => textAt(run, `output.${field}`) || []);
  return { summary: [...said, ...failures].join("\n"), log: log?.text ?? textAt(run, "output.text") ?? "" };
}

/** A workflow that runs again leaves its earlier check runs in the list. Another workflow may have a job of the same name. */
function latestRuns(runs: unknown[]): unknown[] {
  const isReplacedBy = (run: unknown, other: unknown): boolean =>
    textAt(run, "conclusion") === "cancelled" &&
    textAt(other, "name") === textAt(run, "name") &&
    numberAt(other, "id") > numberAt(run, "id");
  return runs.filter((run) => !runs.some((other) => isReplacedBy(run, other)));
}

export function github(env: Environment, host: string): Forge {
  const api = new Api(host, sendThroughGh(env, host), logInWithGh(host));
  const common = commonCalls(api);
  return {
    ...common,
    key: "github",
    async find(proposal) {
      const head = encodeURIComponent(`${ownerOf(proposal.headRepo)}:${proposal.branch}`);
      return numberAmong(await api.list(`repos/${proposal.repo}/pulls?state=open&head=${head}`), proposal);
    },
    open: (proposal, { title, body, isDraft }) =>
      createPull(api, proposal, { title, body, draft: isDraft }).catch((error) => {
        // Some plans have no drafts in a private repository.
        if (!(isDraft && error instanceof Refusal && /draft/i.test(error.message))) throw error;
        return createPull(api, proposal, { title, body });
      }),
    async setDraft({ id }, isDraft) {
      const name = isDraft ? "convertPullRequestToDraft" : "markPullRequestReadyForReview";
      await askGraph(api, `mutation($id: ID!) { ${name}(input: { pullRequestId: $id }) { clientMutationId } }`, { id });
    },
    async checks(repo, commit) {
      const runs = await api.list(`repos/${repo}/commits/${commit}/check-runs?per_page=100`, "check_runs");
      const statuses = await api.list(`repos/${repo}/commits/${commit}/status?per_page=100`, "statuses");
      const toCheck = (run: unknown): Check => {
        const conclusion = textAt(run, "conclusion");
        return {
          name: textAt(run, "name") ?? "",
          state: conclusion === undefined ? "pending" : (CONCLUSIONS[conclusion] ?? "failed"),
          url: textAt(run, "html_url") ?? "",
          read: () => readCheckRun(api, repo, run),
        };
      };
      return [...latestRuns(runs).map(toCheck), ...statuses.map((each) => checkOfStatus(each, textAt(each, "state")))];
    },
    discussion: (pull) => readDiscussion(api, pull),
    reply: async (pull, body, id) => void (await (id ? askGraph(api, REPLY, { id, body }) : common.reply(pull, body))),
  };
}
