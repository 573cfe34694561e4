import { messageOf, step } from "../base/errors";
import { numberAt, parseJson, textAt } from "../base/json";
import type { Environment } from "../base/shell";
import { Api, REQUEST_TIMEOUT_MS, type Send } from "./api";
import { PassingFailure, Refusal, withoutSecrets } from "./failure";
import type { Check, Forge } from "./forge";
import { readDiscussion } from "./gitea-discussion";
import { readJobLog } from "./gitea-logs";
import { checkOfStatus, commonCalls, createPull, numberAmong } from "./rest";

/** Gitea takes a pull request for a draft when its title begins so. */
const DRAFT_PREFIX = /^(WIP:|\[WIP\])\s*/i;
const titleOf = (title: string, isDraft: boolean): string => (isDraft ? "WIP: " : "") + title.replace(DRAFT_PREFIX, "");

const sendTo =
  (root: string, env: Environment, token: string | undefined, signal?: AbortSignal): Send =>
  async (method, path, body) => {
    try {
      const response = await fetch(`${root}/${path}`, {
        method,
        headers: { "content-type": "application/json", ...(token && { authorization: `token ${token}` }) },
        body: body && JSON.stringify(body),
        // A redirect turns a POST into a GET, whose answer would pass for a success.
        redirect: method === "GET" ? "follow" : "manual",
        signal: AbortSignal.any([AbortSignal.timeout(REQUEST_TIMEOUT_MS), ...(signal ? [signal] : [])]),
      });
      return { status: response.status, headers: Object.fromEntries(response.headers), text: await response.text() };
    } catch (error) {
      const cause = error instanceof Error && error.cause ? error.cause : error;
      throw new PassingFailure(withoutSecrets(`Could not reach ${new URL(root).host}: ${messageOf(cause)}`, env));
    }
  };

/** It asks with no token, since the host may be something else. One that hides all from strangers says so in Gitea's words. */
export async function answersLikeGitea(site: string, env: Environment, signal?: AbortSignal): Promise<boolean> {
  const data = parseJson((await sendTo(site, env, undefined, signal)("GET", "api/v1/version")).text);
  return textAt(data, "version") !== undefined || /^Only signed in user/.test(textAt(data, "message") ?? "");
}

export function gitea(env: Environment, site: string, signal?: AbortSignal): Forge {
  const { host } = new URL(site);
  const token = env.GITEA_TOKEN?.trim();
  const logIn = step(
    `make a token at ${site}/user/settings/applications that may write to repositories and issues, and then`,
    "export GITEA_TOKEN=<token>",
  );
  if (!token) throw new Refusal(401, `GITEA_TOKEN is not set, so mu cannot log in to ${host}`, [logIn]);
  if (!/^[!-~]+$/.test(token)) throw new Refusal(401, "GITEA_TOKEN holds something other than a token", [logIn]);
  const api = new Api(host, sendTo(`${site}/api/v1`, env, token, signal), logIn);
  const common = commonCalls(api);
  return {
    ...common,
    key: "gitea",
    find: async (proposal) => numberAmong(await api.list(`repos/${proposal.repo}/pulls?state=open&limit=50`), proposal),
    open: (proposal, { title, body, isDraft }) => createPull(api, proposal, { title: titleOf(title, isDraft), body }),
    async read(repo, number) {
      const pull = await common.read(repo, number);
      return { ...pull, isDraft: pull.isDraft || DRAFT_PREFIX.test(pull.title) };
    },
    setDraft: async ({ repo, number, title }, isDraft) =>
      void (await api.json("PATCH", `repos/${repo}/pulls/${number}`, { title: titleOf(title, isDraft) })),
    async checks(repo, commit) {
      const statuses = await api.list(`repos/${repo}/commits/${commit}/statuses?sort=highestindex&limit=50`);
      const oldestFirst = statuses.toSorted((a, b) => numberAt(a, "id") - numberAt(b, "id"));
      const toCheck = (status: unknown): Check =>
        checkOfStatus(status, textAt(status, "status"), () =>
          readJobLog(api, sendTo(site, env, undefined, signal), repo, commit, textAt(status, "target_url") ?? ""),
        );
      return [...new Map(oldestFirst.map(toCheck).map((check) => [check.name, check])).values()];
    },
    discussion: (pull) => readDiscussion(api, pull),
  };
}
