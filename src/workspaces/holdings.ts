import type { Scope } from "../context/context";
import type { Inspection } from "../vcs/backend";
import { commitTree, treeOf } from "../vcs/git";
import { commitAllFiles } from "./commit-files";
import { newCommits, submissionRefs, targetTip } from "./target";
import { gitStoreOf, type WorkspaceRow } from "./workspace";

export interface Holdings {
  seen: Inspection;
  /** A commit of all its files. */
  commit: string;
  /** Whether any of that is not on the target. */
  isUnmerged: boolean;
  /** Whether any of that is neither on the target nor saved for a task, and so would be lost with the workspace. */
  isUnsaved: boolean;
}

export async function holdingsOf(scope: Scope, workspace: WorkspaceRow, seen: Inspection): Promise<Holdings> {
  const gitStore = gitStoreOf(scope, workspace);
  const [files, tip] = await Promise.all([commitAllFiles(scope, workspace, seen), targetTip(scope)]);
  const parents = [files, ...seen.otherTips];
  const message = `All that ${workspace.agentName} had in hand`;
  const commit =
    parents.length === 1
      ? files
      : await commitTree(gitStore, { tree: await treeOf(gitStore, files), parents, message });
  const holdsNew = async (...known: string[]): Promise<boolean> => {
    const found = await Promise.all(parents.map((each) => newCommits(scope, workspace, tip, each, known)));
    return seen.nested.length > 0 || found.some((commits) => commits.length > 0);
  };
  const isUnmerged = await holdsNew();
  const saved = submissionRefs(scope).map((refs) => `--glob=${refs}/*`);
  if (workspace.lastPin) saved.push(workspace.lastPin);
  return { seen, commit, isUnmerged, isUnsaved: isUnmerged && (await holdsNew(...saved)) };
}
