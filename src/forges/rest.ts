import { textAt, valueAt } from "../base/json";
import type { Api } from "./api";
import { PassingFailure, Refusal } from "./failure";
import { type Check, type Forge, isSameRepo, ownerOf, type Proposal } from "./forge";

// Gitea's API follows GitHub's, and this is the part in which they agree.

export const headOf = ({ repo, headRepo, branch }: Proposal): string =>
  isSameRepo(repo, headRepo) ? branch : `${ownerOf(headRepo)}:${branch}`;

export function numberAmong(pulls: unknown[], { headRepo, branch }: Proposal): number | undefined {
  const isOurs = (pull: unknown): boolean =>
    textAt(pull, "head.ref") === branch && isSameRepo(textAt(pull, "head.repo.full_name"), headRepo);
  return valueAt(pulls.find(isOurs), "number") as number | undefined;
}

export async function createPull(api: Api, proposal: Proposal, fields: object): Promise<number> {
  const body = { head: headOf(proposal), base: proposal.base, ...fields };
  const pull = await api.json("POST", `repos/${proposal.repo}/pulls`, body).catch((error) => {
    // The next look finds it.
    const isThere = error instanceof Refusal && /already exists/i.test(error.message);
    throw isThere ? new PassingFailure(error.message) : error;
  });
  return Number(valueAt(pull, "number"));
}

const STATUS_STATES: Record<string, Check["state"]> = { pending: "pending", failure: "failed", error: "failed" };

export const checkOfStatus = (status: unknown, state: string | undefined, readLog?: () => Promise<string>): Check => ({
  name: textAt(status, "context") ?? "default",
  state: STATUS_STATES[state ?? "pending"] ?? "passed",
  url: textAt(status, "target_url") ?? "",
  read: async () => ({ summary: textAt(status, "description") ?? "", log: (await readLog?.()) ?? "" }),
});

export const commonCalls = (api: Api): Pick<Forge, "repository" | "read" | "edit" | "reply"> => ({
  async repository(name) {
    const data = await api.json("GET", `repos/${name}`);
    return {
      name: textAt(data, "full_name") ?? name,
      defaultBranch: textAt(data, "default_branch") ?? "main",
      // For an app's token GitHub gives every permission as false, which says nothing.
      isReadOnly: valueAt(data, "permissions.pull") === true && valueAt(data, "permissions.push") === false,
      parent: textAt(data, "parent.full_name"),
    };
  },
  async read(repo, number) {
    const data = await api.json("GET", `repos/${repo}/pulls/${number}`);
    const text = (path: string): string => textAt(data, path) ?? "";
    const ended = valueAt(data, "merged") ? "merged" : "closed";
    return {
      repo,
      number,
      id: text("node_id"),
      url: text("html_url"),
      state: text("state") === "closed" ? ended : "open",
      isDraft: valueAt(data, "draft") === true,
      author: text("user.login"),
      title: text("title"),
      body: text("body"),
      base: text("base.ref"),
      head: text("head.sha"),
    };
  },
  edit: async ({ repo, number }, fields) => void (await api.json("PATCH", `repos/${repo}/pulls/${number}`, fields)),
  reply: async ({ repo, number }, body) =>
    void (await api.json("POST", `repos/${repo}/issues/${number}/comments`, { body })),
});
