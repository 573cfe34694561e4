import type { Scope } from "../context/context";
import { isBridgedByLandings } from "../tasks/submissions-by-commit";
import { type Commit, identityOf, listCommits } from "../vcs/git";
import { applyChange, type Replayed, type Tip } from "../vcs/merge";
import type { RepoLocation } from "../vcs/run";
import { type RebaseOptions, rebaseOnto } from "../workspaces/rebase";
import type { Work } from "../workspaces/work-base";

// A person who cherry-picks a task's commits, and resolves a conflict on the way, leaves commits that differ from the
// task's in all but their author, date and subject.

/** Two agents can make commits that are alike in those three, so one that mu landed is never taken for a person's pick. */
const wasLandedByMu = ({ store }: Scope, { id }: Commit): boolean =>
  store.number("SELECT EXISTS (SELECT 1 FROM log WHERE type = 'work.landed' AND instr(data, ?))", id) === 1;

/** Whether the target has taken the pick out again. Where it has changed those lines further, the pick still counts. */
async function isReverted(gitStore: RepoLocation, pick: Commit, onto: Tip): Promise<boolean> {
  const again = await applyChange(gitStore, onto.tree, pick);
  return !again.conflicts && again.tree !== onto.tree;
}

/** The work's first commits, as far as the target has a pick of each, with those picks. */
async function findPicks(
  scope: Scope,
  gitStore: RepoLocation,
  work: Work,
  onto: Tip,
  conflicts: boolean,
  ahead: string[],
): Promise<{ own: Commit; pick: Commit }[]> {
  const commits = await listCommits(gitStore, ["--no-merges", work.commit, `^${work.base}`, `^${onto.id}`]);
  const since = commits[0]?.author.date;
  const landed = since
    ? await listCommits(gitStore, ["--no-merges", `--since=${since}`, `${work.commit}..${onto.id}`])
    : [];
  // Where the work applies cleanly, only a commit that is plainly a copy is reason enough to leave it out.
  const candidates = landed.filter(
    ({ id, author, committedAt }) =>
      !ahead.includes(id) && (conflicts || Date.parse(committedAt) > Date.parse(author.date)),
  );
  const picks: { own: Commit; pick: Commit }[] = [];
  for (const own of commits) {
    const index = candidates.findIndex((each) => identityOf(each) === identityOf(own) && !wasLandedByMu(scope, each));
    const [pick] = index < 0 ? [] : candidates.splice(index, 1);
    if (!pick || (await isReverted(gitStore, pick, onto))) break;
    picks.push({ own, pick });
  }
  return picks;
}

/** The commits that mu is about to land ahead of some work, which are no picks either, and the target's tip under them. */
export interface Ahead {
  target: string;
  commits: string[];
}

/** Puts on `onto` what a person has not put there already. `picked` are the commits that they did. */
export async function rebaseUnpicked(
  scope: Scope,
  gitStore: RepoLocation,
  work: Work,
  onto: Tip,
  options: RebaseOptions,
  ahead: Ahead = { target: onto.id, commits: [] },
): Promise<Replayed & { picked?: string[] }> {
  const rebased = await rebaseOnto(gitStore, work, onto, options);
  if (isBridgedByLandings(scope, work.base, ahead.target)) return rebased;
  const picks = await findPicks(scope, gitStore, work, onto, rebased.conflicts !== undefined, ahead.commits);
  const last = picks.at(-1);
  if (!last) return rebased;
  const rest = await rebaseOnto(gitStore, { base: last.own.id, commit: work.commit }, onto, options);
  return { ...rest, picked: picks.map(({ pick }) => pick.id) };
}
