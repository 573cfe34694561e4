import { listSome, oneLine } from "../base/text";
import type { Context, Workstream } from "../context/context";
import { protectedAmong } from "./protected-paths";
import { isVerdict, reviewsOf } from "./reviews";
import type { SubmissionRow } from "./submissions";

// The one rule for whether a submission may land. Its state only follows this, and the landing asks again for itself.

/** Whose approval a submission lacks. */
export interface Hold {
  awaits: "reviewer" | "lead";
  reason: string;
}

export type ReviewSettings = Pick<Workstream, "reviewer" | "protect">;

/** From the store, since a scope may be older than the last change of a setting. */
export const reviewSettingsOf = ({ store }: Context, workstreamId: number): ReviewSettings =>
  store.get("SELECT reviewer, protect FROM workstreams WHERE id = ?", workstreamId) ?? {
    reviewer: null,
    protect: "[]",
  };

export const pathsOf = ({ paths }: SubmissionRow): string[] => JSON.parse(paths ?? "[]");

export const protectedBy = ({ protect }: ReviewSettings, paths: string[]): string[] =>
  protectedAmong(JSON.parse(protect), paths);

export const describeProtected = (paths: string[]): string =>
  `it changes the protected ${listSome(paths.slice(0, 1000).map(oneLine), 5)}`;

export function holdOn(context: Context, submission: SubmissionRow): Hold | undefined {
  const settings = reviewSettingsOf(context, submission.workstreamId);
  const { reviewer } = settings;
  const reviews = reviewsOf(context, submission);
  const verdict = reviews.findLast(({ outcome }) => isVerdict(outcome));
  if (verdict?.outcome === "sent_back") return { awaits: "lead", reason: `${verdict.reviewer} sent it back` };
  if (verdict?.coversProtected || submission.paths === "[]") return undefined;
  if (!verdict && reviewer !== null) {
    const lastTry = reviews.find(({ isLastTry, setting }) => isLastTry && setting === reviewer);
    return lastTry
      ? { awaits: "lead", reason: `no reviewer gave a verdict (${lastTry.text})` }
      : { awaits: "reviewer", reason: "it has had no review" };
  }
  const guarded = protectedBy(settings, pathsOf(submission));
  return guarded.length > 0 ? { awaits: "lead", reason: describeProtected(guarded) } : undefined;
}
