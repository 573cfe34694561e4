export const FORGE_KEYS = ["github", "gitea"] as const;
export type ForgeKey = (typeof FORGE_KEYS)[number];

export interface Repository {
  /** `owner/name`, as the forge spells it. */
  name: string;
  defaultBranch: string;
  /** The repository that it is a fork of. */
  parent: string | undefined;
  /** Whether the forge says that the caller may read it and not push. */
  isReadOnly: boolean;
}

/** A branch of `headRepo` that is to be merged into a branch of `repo`. */
export interface Proposal {
  repo: string;
  base: string;
  headRepo: string;
  branch: string;
}

export interface PullRequest {
  repo: string;
  number: number;
  /** The forge's own id for it. */
  id: string;
  url: string;
  state: "open" | "merged" | "closed";
  isDraft: boolean;
  author: string;
  title: string;
  body: string;
  base: string;
  head: string;
}

export interface Check {
  name: string;
  /** One that is `stopped` was cancelled or awaits someone's consent, so no change to the code can mend it. */
  state: "pending" | "passed" | "failed" | "stopped";
  url: string;
  /** What it says of itself, and its log where the forge has that. */
  read(): Promise<{ summary: string; log: string }>;
}

export interface Comment {
  id: string;
  author: string;
  text: string;
  url: string;
  /** Whether its author may push to the repository. False where the forge does not say. */
  canWrite: boolean;
  /** Whether it was written under the log-in that mu uses. */
  isOwn: boolean;
}

export interface Review extends Comment {
  verdict: "changes" | "approved" | "none";
}

export interface Thread {
  id: string;
  path: string;
  line: number | undefined;
  isResolved: boolean;
  comments: Comment[];
}

/** All that has been said on a pull request, oldest first. */
export interface Discussion {
  reviews: Review[];
  threads: Thread[];
  comments: Comment[];
}

/** A host of pull requests. No method tries a write again, since a write whose answer was lost may have been made. */
export interface Forge {
  key: ForgeKey;
  /** It fails unless the caller is logged in. */
  repository(name: string): Promise<Repository>;
  /** The open pull request of that branch, whatever its base. */
  find(proposal: Proposal): Promise<number | undefined>;
  open(proposal: Proposal, fields: Pick<PullRequest, "title" | "body" | "isDraft">): Promise<number>;
  read(repo: string, number: number): Promise<PullRequest>;
  edit(pull: PullRequest, fields: { body?: string; base?: string }): Promise<void>;
  setDraft(pull: PullRequest, isDraft: boolean): Promise<void>;
  checks(repo: string, commit: string): Promise<Check[]>;
  discussion(pull: PullRequest): Promise<Discussion>;
  /** In the thread with that id where the forge can, and else under the pull request. */
  reply(pull: PullRequest, text: string, thread?: string): Promise<void>;
}

export const ownerOf = (repo: string): string => repo.slice(0, repo.indexOf("/"));

export const isSameRepo = (a: string | undefined, b: string): boolean => a?.toLowerCase() === b.toLowerCase();
