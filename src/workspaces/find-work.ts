import type { Scope } from "../context/context";
import { heldBackIn } from "../tasks/submissions";
import { submissionHoldingBack } from "../tasks/submissions-by-commit";
import { commitTree } from "../vcs/git";
import type { RepoLocation } from "../vcs/run";
import { withPathsOf } from "../vcs/scratch-index";
import { followRewrite } from "./held-commits";
import { projectOf } from "./project-of";
import { findBase, type HandOver, type Work, withTaken } from "./work-base";
import { backendAt, gitStoreOf, type WorkspaceRow } from "./workspace";

/** Files that an earlier task's close held back are still leftovers, and no part of what was handed over. */
async function withoutHeldBack(scope: Scope, gitStore: RepoLocation, start: string, base: string): Promise<string> {
  const earlier = submissionHoldingBack(scope, start);
  if (!earlier) return base;
  const tree = await withPathsOf(gitStore, base, earlier.commitId, heldBackIn(earlier));
  return commitTree(gitStore, { tree, parents: [base], message: "The workspace without its leftovers" });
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
  const [gitStore, { target }] = [gitStoreOf(scope, workspace), scope.workstream];
  const [start = handOver.commit] = await followRewrite(scope, gitStore, [handOver.commit]);
  const dropped = target
    ? await (await backendAt(scope, workspace)).target?.dropped(projectOf(scope), workspace, target, commit, [
        tip,
        start,
      ])
    : [];
  let given: HandOver = { ...handOver, commit: start };
  for (const { id } of dropped ?? []) given = await withTaken(gitStore, given, id);
  return { base: await withoutHeldBack(scope, gitStore, start, await findBase(gitStore, given, commit, tip)), commit };
}

/** The same for a commit of uncommitted files on `head`. Where that is what was handed over, history has nothing to add. */
export async function findWorkOn(
  scope: Scope,
  workspace: WorkspaceRow,
  handOver: HandOver,
  { head, files }: { head: string; files: string },
  tip: string,
): Promise<Work> {
  if (head !== handOver.commit || files === head) return findWork(scope, workspace, handOver, files, tip);
  return { base: await withoutHeldBack(scope, gitStoreOf(scope, workspace), head, head), commit: files };
}
