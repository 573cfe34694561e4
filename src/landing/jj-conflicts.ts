import { listCommits, treeOf } from "../vcs/git";
import { conflictedFiles, hasHadConflicts } from "../vcs/jj-conflicts";
import { tipAt } from "../vcs/merge";
import type { RepoLocation } from "../vcs/run";
import { squash } from "../workspaces/rebase";
import type { Work } from "../workspaces/work-base";

/** No commit with a conflict may land. Work that resolves one in a later commit becomes one commit, and else is refused. */
export async function withoutJjConflicts(
  gitStore: RepoLocation,
  work: Work & { title?: string },
): Promise<Work | { conflicts: string[] }> {
  const { base, commit, title } = work;
  if (!(await hasHadConflicts(gitStore, base, commit))) return work;
  const conflicts = await conflictedFiles(gitStore, commit);
  if (conflicts.length > 0) return { conflicts };
  const commits = await listCommits(gitStore, ["--no-merges", `${base}..${commit}`]);
  const whole = await squash(gitStore, commits, await treeOf(gitStore, commit), await tipAt(gitStore, base), { title });
  return whole.conflicts ? whole : { ...work, commit: whole.tip.id };
}
