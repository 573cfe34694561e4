import type { Scope } from "../context/context";
import { describeProtected, type Hold, holdOn, pathsOf, protectedBy, reviewSettingsOf } from "../tasks/review-holds";
import { addPaths } from "../tasks/submission-transitions";
import type { SubmissionRow } from "../tasks/submissions";
import { type Landing, withNoChange } from "./landing";

export const unapproved = (name: string, { reason }: Pick<Hold, "reason">): Landing => ({
  ...withNoChange(name, "blocked", `Not landed without an approval, because ${reason}`),
  needsApproval: true,
});

/** The approval that a submission lacks, now that `files` are known to be what it would change on the target. */
export function holdOnCandidate(
  scope: Scope,
  submission: SubmissionRow,
  files: string[],
  dryRun = false,
): Hold | undefined {
  const known = new Set(pathsOf(submission));
  if (files.every((file) => known.has(file))) return undefined;
  const learn = (): Hold | undefined => holdOn(scope, addPaths(scope, submission, files));
  return dryRun ? scope.store.dryRun(learn) : learn();
}

/** An agent's own commits are no submission, so nobody can have approved them. */
export function refusalOfCommits(scope: Scope, agent: string, files: string[]): Landing | undefined {
  const settings = reviewSettingsOf(scope, scope.workstream.id);
  const guarded = protectedBy(settings, files);
  if (guarded.length > 0) return unapproved(agent, { reason: describeProtected(guarded) });
  return settings.reviewer === null ? undefined : unapproved(agent, { reason: "it has had no review" });
}
