import { lookUpAgent } from "../agents/agent";
import { isReadOnly } from "../agents/roles";
import type { Scope } from "../context/context";
import { changedFiles } from "../vcs/git";
import { collisions, tipAt } from "../vcs/merge";
import { commitAllFiles } from "../workspaces/commit-files";
import { failedInWorkspace, failedTo } from "../workspaces/failures";
import { findWork } from "../workspaces/find-work";
import { handOverOfUnlanded } from "../workspaces/hand-over";
import { rebaseOnto } from "../workspaces/rebase";
import { targetTip, upstreamOf } from "../workspaces/target";
import { gitStoreOf, inspect, sharesHistory, type WorkspaceRow, workspacesOf } from "../workspaces/workspace";

export interface Conflict {
  /** An agent. */
  a: string;
  /** Another agent, or the target. */
  b: string;
  files: string[];
}

interface Side {
  workspace: WorkspaceRow;
  upstream: string;
  /** The paths that it changed, and those that the target has changed since it forked. */
  own: Set<string>;
  targets: Set<string>;
  commit(): Promise<string>;
}

/** A file collides with a folder of its name too, so a path stands for each folder above it, with a final slash. */
function touches(a: Set<string>, b: Set<string>): boolean {
  const isUnder = (paths: Set<string>, others: Set<string>): boolean =>
    [...paths].some((path) =>
      path.split("/").some((_, depth, parts) => others.has(parts.slice(0, depth + 1).join("/"))),
    );
  return isUnder(a, b) || isUnder(b, a);
}

async function readSide(scope: Scope, workspace: WorkspaceRow, tip: string | undefined): Promise<Side> {
  const [gitStore, upstream, seen] = [
    gitStoreOf(scope, workspace),
    upstreamOf(workspace, tip),
    await inspect(scope, workspace),
  ];
  const since = (from: string, to: string): Promise<string[]> | string[] =>
    from === to || to === workspace.base ? [] : changedFiles(gitStore, `${from}...${to}`);
  const [committed, targets] = await Promise.all([since(upstream, seen.head), since(seen.head, upstream)]);
  let commit: Promise<string> | undefined;
  return {
    workspace,
    upstream,
    own: new Set([...committed, ...seen.changed]),
    targets: new Set(targets),
    commit: () => (commit ??= commitAllFiles(scope, workspace, seen)),
  };
}

/** Merges the agents' current files in memory, only for the pairs that share a path. No workspace is touched. */
async function mergeAll(scope: Scope): Promise<Conflict[]> {
  const tip = await targetTip(scope);
  const workspaces = workspacesOf(scope).filter(({ agentName }) => !isReadOnly(lookUpAgent(scope, agentName)));
  const sides = await Promise.all(
    workspaces.map((workspace) =>
      readSide(scope, workspace, tip).catch(
        failedInWorkspace(scope, workspace.agentName, `read the work of ${workspace.agentName}`, ["conflicts"]),
      ),
    ),
  );
  const found: Conflict[] = [];
  const rebased = new Map<Side, string>();
  for (const side of sides.filter(({ own, targets }) => touches(own, targets))) {
    // As a landing would do it, so that work which has landed already collides with nothing.
    const gitStore = gitStoreOf(scope, side.workspace);
    const commit = await side.commit();
    const work = await findWork(
      scope,
      side.workspace,
      handOverOfUnlanded(scope, side.workspace),
      commit,
      side.upstream,
    );
    const result = await rebaseOnto(gitStore, work, await tipAt(gitStore, side.upstream), {});
    if (result.conflicts)
      found.push({ a: side.workspace.agentName, b: scope.workstream.target ?? "target", files: result.conflicts });
    else if (result.commits.length === 0) side.own.clear();
    else rebased.set(side, result.tip.id);
  }
  for (const [index, a] of sides.entries()) {
    for (const b of sides.slice(index + 1)) {
      if (sharesHistory(a.workspace) !== sharesHistory(b.workspace) || !touches(a.own, b.own)) continue;
      const files = await collisions(
        gitStoreOf(scope, a.workspace),
        rebased.get(a) ?? (await a.commit()),
        rebased.get(b) ?? (await b.commit()),
      );
      if (files) found.push({ a: a.workspace.agentName, b: b.workspace.agentName, files });
    }
  }
  return found;
}

export const findConflicts = (scope: Scope): Promise<Conflict[]> =>
  mergeAll(scope).catch(failedTo("look for conflicts", ["conflicts"], "No workspace was changed"));
