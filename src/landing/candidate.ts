import { isInside } from "../base/paths";
import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import type { Merge } from "../tasks/merges";
import { changesBetween, isDeleted } from "../vcs/changes";
import { listCommits } from "../vcs/git";
import { findUnencrypted } from "../vcs/git-crypt";
import type { Replayed, Tip } from "../vcs/merge";
import { withPathsOf } from "../vcs/scratch-index";
import { findInstalledBeside } from "../workspaces/installed";
import { squash, touchedFiles } from "../workspaces/rebase";
import type { Work } from "../workspaces/work-base";
import type { Destination } from "./destination";
import { withoutJjConflicts } from "./jj-conflicts";
import { type Landing, type LandOptions, withNoChange } from "./landing";
import { findMassDeletion } from "./mass-deletion";
import { finishMerge } from "./merges";
import { type Ahead, rebaseUnpicked } from "./picks";

/** Work that is to land, under the name of its task or its agent. */
export interface Cargo {
  name: string;
  title?: string;
  work: Work;
  isSandboxed?: number;
  /** For a task that resolves a merge. */
  merge?: Merge;
}

/** That work as it would be on top of one commit. */
export interface Candidate {
  name: string;
  from: string;
  tip: Tip;
  commits: string[];
  files: string[];
}

export interface CandidateOptions extends LandOptions {
  /** Whether a person has named the work, which is what lets it delete most of the project. */
  mayDeleteMost?: boolean;
  ahead?: Ahead;
}

/** The commits that would go on the target. */
async function rebaseCargo(
  scope: Scope,
  to: Destination,
  { work, title, merge }: Cargo,
  onto: Tip,
  options: CandidateOptions,
): Promise<Replayed & { picked?: string[] }> {
  const { gitStore, carried } = to;
  const how = { title, isSigned: to.isSigned && !options.dryRun, reusesCommits: to.target.reusesCommits };
  const resolved = to.target.reusesCommits ? work : await withoutJjConflicts(gitStore, work);
  if ("conflicts" in resolved) return resolved;
  if (merge) return finishMerge(gitStore, merge, resolved, onto, how.isSigned);
  const rebased = await rebaseUnpicked(scope, gitStore, resolved, onto, how, options.ahead);
  if (rebased.conflicts || rebased.commits.length === 0) return rebased;
  const range = `${onto.id}..${rebased.tip.id}`;
  const { setup, isSetupGuessed } = scope.workstream;
  const mayHoldStrays = carried.length > 0 || (setup && isSetupGuessed);
  const touched = mayHoldStrays ? await touchedFiles(gitStore, onto.id, rebased.tip.id) : [];
  const installed = await findInstalledBeside(scope.workstream, touched, gitStore, onto.id);
  const leftOut = [...carried, ...installed];
  const strays = touched.filter((path) => leftOut.some((each) => isInside(path, each)));
  if (strays.length === 0 && !(options.squash && rebased.commits.length > 1)) return rebased;
  if (strays.length > 0)
    scope.warn(
      `${listSome([...new Set(strays)])} was carried into the workspace, so it is left out and the rest lands as one commit`,
    );
  return squash(
    gitStore,
    await listCommits(gitStore, [range]),
    await withPathsOf(gitStore, rebased.tip.tree, onto.id, strays),
    onto,
    how,
  );
}

async function whyUnsafe(
  { project, gitStore }: Destination,
  { name, from, tip, commits }: Candidate,
  mayBeMassDeletion: boolean,
): Promise<string | undefined> {
  const unencrypted = await findUnencrypted(project.repo, gitStore, commits);
  if (unencrypted.length > 0) {
    const advice =
      "Unlock the project, open the task, have its agent run `git add --renormalize .` and close it, then: mu land --squash";
    return `git-crypt has not encrypted ${listSome(unencrypted)}. ${advice}`;
  }
  const deletion = mayBeMassDeletion ? await findMassDeletion(gitStore, from, tip.id) : undefined;
  return (
    deletion && `${deletion}. See it with: mu diff ${name} --stat. If that is meant, the lead runs: mu land ${name}`
  );
}

/** Puts the work on a commit, in memory. Where that leaves nothing to gate, it gives the landing's outcome instead. */
export async function buildCandidate(
  scope: Scope,
  to: Destination,
  cargo: Cargo,
  onto: Tip,
  options: CandidateOptions,
): Promise<Candidate | Landing> {
  const { name } = cargo;
  const rebased = await rebaseCargo(scope, to, cargo, onto, options);
  if (rebased.conflicts) {
    const files = listSome(rebased.conflicts, 50);
    const output = cargo.merge ? `The merge is not resolved in ${files}` : `It conflicts with ${to.name} in ${files}`;
    return { ...withNoChange(name, "conflict", output), files: rebased.conflicts };
  }
  const { tip, commits, picked } = rebased;
  if (commits.length === 0 && picked)
    return { ...withNoChange(name, "empty", `It was cherry-picked onto ${to.name}`), commits: picked };
  if (commits.length === 0) return withNoChange(name, "empty");
  const changes = await changesBetween(to.gitStore, onto.id, tip.id);
  const candidate = { name, from: onto.id, tip, commits, files: changes.map(({ path }) => path) };
  const danger = await whyUnsafe(to, candidate, !options.mayDeleteMost && changes.some(isDeleted));
  return danger ? withNoChange(name, "blocked", `Not landed, because ${danger}`) : candidate;
}
