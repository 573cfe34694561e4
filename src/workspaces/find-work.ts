import type { Scope } from "../context/context";
import { heldBackIn, type SubmissionRow } from "../tasks/submissions";
import { BACKENDS } from "../vcs/backends";
import { commitTree } from "../vcs/git";
import type { Place } from "../vcs/run";
import { withPathsOf } from "../vcs/scratch-index";
import { followRewrite } from "./held-commits";
import { findBase, type HandOver, type Work, withTaken } from "./work-base";
import { projectOf, storeOf, type WorkspaceRow } from "./workspace";

/** Files that an earlier task's close held back are still leftovers, and no part of what was handed over. */
async function withoutHeldBack(scope: Scope, store: Place, start: string, base: string): Promise<string> {
  const sql = "SELECT * FROM submissions WHERE workstream_id = ? AND source = ? AND held_back != '[]'";
  const earlier = scope.store.get<SubmissionRow>(sql, scope.workstream.id, start);
  if (!earlier) return base;
  const tree = await withPathsOf(store, base, earlier.commitId, heldBackIn(earlier));
  return commitTree(store, { tree, parents: [base], message: "The workspace without its leftovers" });
}

/** What a workspace's agent has changed between a hand-over and `commit`. `tip` is the target's. */
export async function findWork(
  scope: Scope,
  workspace: WorkspaceRow,
  handOver: HandOver,
  commit: string,
  tip: string,
): Promise<Work> {
  if (commit === handOver.commit) return { base: commit, commit };
  const [store, { target }] = [storeOf(scope, workspace), scope.workstream];
  const [start = handOver.commit] = await followRewrite(scope, store, [handOver.commit]);
  const dropped = target
    ? await BACKENDS[workspace.backend].target?.dropped(projectOf(scope), workspace, target, commit, [tip, start])
    : [];
  let given: HandOver = { ...handOver, commit: start };
  for (const { id } of dropped ?? []) given = await withTaken(store, given, id);
  return { base: await withoutHeldBack(scope, store, start, await findBase(store, given, commit, tip)), commit };
}
