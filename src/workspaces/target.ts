import type { Scope } from "../context/context";
import { backendsFor } from "../vcs/backends";
import { type Commit, listCommits } from "../vcs/git";
import type { Place } from "../vcs/run";
import { projectOf, type WorkspaceRow } from "./workspace";

/** The workstream's own refs, which keep its work from git's garbage collection. */
export const refsOf = ({ workstream }: Scope, ...parts: (string | number)[]): string =>
  ["refs/muster", `${workstream.name}-${workstream.token}`, ...parts].join("/");

/** Where the submissions' commits are held. Version 0.1 kept one for each task, under `work`. */
export const submissionRefs = (scope: Scope): string[] => [refsOf(scope, "submitted"), refsOf(scope, "work")];

/** The commit that the target is at, when there is a target. */
export async function targetTip(scope: Scope): Promise<string | undefined> {
  const [project, { target }] = [projectOf(scope), scope.workstream];
  return target === null ? undefined : backendsFor(project)[0].target?.tip(project, target);
}

/** What a workspace's work is measured against. `tip` is the target's. */
export const upstreamOf = (workspace: WorkspaceRow, tip: string | undefined): string =>
  workspace.backend === "none" ? workspace.base : (tip ?? workspace.base);

/** The commits up to `head` that are not on the target: not as themselves, nor cherry-picked, nor landed in any form. */
export function newCommits(
  scope: Scope,
  store: Place,
  upstream: string,
  head: string,
  alsoKnown: string[] = [],
): Promise<Commit[]> {
  if (head === upstream) return Promise.resolve([]);
  return listCommits(store, [
    "--cherry-pick",
    "--right-only",
    `${upstream}...${head}`,
    "--not",
    `--glob=${refsOf(scope, "landed", "*")}`,
    ...alsoKnown,
  ]);
}
