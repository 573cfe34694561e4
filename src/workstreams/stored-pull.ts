import type { Scope } from "../context/context";
import type { ForgeKey, Proposal, PullRequest } from "../forges/forge";

export type ChecksState = "pending" | "passed" | "failed" | "none";

/** A workstream's pull request, from before it is opened. It records the world outside, so no undo changes it. */
export interface PullRow extends Proposal {
  id: number;
  workstreamId: number;
  forge: ForgeKey;
  remote: string;
  /** Whether mu made the branch. */
  isOwnBranch: number;
  number: number | null;
  url: string | null;
  state: PullRequest["state"];
  isDraft: number;
  /** Whether `--draft` was given. */
  keepsDraft: number;
  /** What mu last made it. mu acts only when its own wish changes, so a person's choice stands. */
  wantedDraft: number | null;
  /** The last commit that both the target and the remote's branch had, and since when. */
  head: string | null;
  headAt: number;
  checks: ChecksState;
  /** A JSON list of the checks that are expected of the next head. */
  checkNames: string;
  /** mu's part of the body, as it last wrote that. */
  report: string | null;
}

/** The pull request as mu last read it. */
export interface KnownPull {
  url: string;
  number: number;
  state: PullRequest["state"];
  isDraft: boolean;
  checks: ChecksState;
}

export const storedPull = ({ store, workstream }: Scope): PullRow | undefined =>
  store.get("SELECT * FROM pulls WHERE workstream_id = ?", workstream.id);

export function knownPull(scope: Scope): KnownPull | null {
  const row = storedPull(scope);
  if (!row?.url || !row.number) return null;
  return { url: row.url, number: row.number, state: row.state, isDraft: row.isDraft === 1, checks: row.checks };
}

export const CHECKS_WORDS: Record<ChecksState, string> = {
  pending: "waits for its checks",
  passed: "has passed its checks",
  failed: "fails its checks",
  none: "has no checks",
};

export function describeKnownPull({ url, number, state, isDraft, checks }: KnownPull): string {
  const words = state === "open" ? `${isDraft ? "is a draft, and " : ""}${CHECKS_WORDS[checks]}` : `is ${state}`;
  return `Pull request ${number} ${words}: ${url}`;
}
