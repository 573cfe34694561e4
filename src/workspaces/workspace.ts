import { MusterError, step } from "../base/errors";
import { didYouMean } from "../base/text";
import { localName, lockPath, type Scope, type Site } from "../context/context";
import { withLock } from "../store/lock";
import type { Backend, BackendKey, Inspection, InspectionPlans } from "../vcs/backend";
import { BACKENDS, backendFor } from "../vcs/backends";
import type { RepoLocation } from "../vcs/run";
import { projectOf } from "./project-of";
import { inspectWithout } from "./setup-change";

export interface WorkspaceRow {
  id: number;
  workstreamId: number;
  agentName: string;
  backend: BackendKey;
  /** The machine that has it, and on which `path` is. Null for this one. That never changes. */
  host: string | null;
  path: string;
  branch: string;
  /** The commit that it was made at, or last brought up to. */
  base: string;
  port: number;
  /** A JSON list of the paths that mu copied in or that the set-up made, which are no part of the work. */
  carried: string;
  /** A commit of what the checkout or the set-up changed in tracked files, which is no part of the work either. */
  setupChange: string | null;
  /** What the set-up last ran to its end for. */
  setupInputs: string | null;
  /** The last work that was saved from it, its newest real commit at that moment, and the task that it was saved for. */
  lastPin: string | null;
  lastHead: string | null;
  lastTaskId: number | null;
  /** A task that was taken from its agent. Until the agent has another, what it still writes is that task's. */
  stoppedTaskId: number | null;
  /** Anything but `ready` is an intent: if its lock is free, the process that recorded it died. */
  state: "creating" | "ready" | "removing";
  /** While it is being removed: the commit that its branch is to stay on. */
  keepAt: string | null;
  /** A run made it, and frees it once it has no agent. */
  isDisposable: number;
  /** 1 if it is a clone, made for the sandbox. That never changes. */
  isSandboxed: number;
  createdAt: number;
}

/** For what its kind of working copy is like. One on a host is a clone, as a sandboxed one is. */
export const backendOf = ({
  backend,
  isSandboxed,
  host,
}: Pick<WorkspaceRow, "backend" | "isSandboxed" | "host">): Backend =>
  backendFor(backend, isSandboxed === 1 || host !== null);

/** For what is done to it, on whichever machine it is. */
export const backendAt = async (scope: Scope, workspace: WorkspaceRow): Promise<Backend> =>
  workspace.host === null
    ? backendOf(workspace)
    : (await import("./hosted/backend")).hostedBackend(scope, workspace.host);

/** False for a plain copy, whose work can be seen and rescued, but cannot land. */
export const sharesHistory = ({ backend }: Pick<WorkspaceRow, "backend">): boolean => BACKENDS[backend].sharesHistory;

export const gitStoreOf = (site: Site, { backend }: Pick<WorkspaceRow, "backend">): RepoLocation =>
  BACKENDS[backend].gitStore(projectOf(site));

export const carriedIn = (workspace: WorkspaceRow): string[] => JSON.parse(workspace.carried);

export async function inspect(scope: Scope, workspace: WorkspaceRow, plans?: InspectionPlans): Promise<Inspection> {
  const { setupChange } = workspace;
  const backend = await backendAt(scope, workspace);
  const seen = await backend.inspect(projectOf(scope), workspace, carriedIn(workspace), plans);
  return setupChange ? inspectWithout(gitStoreOf(scope, workspace), seen, setupChange) : seen;
}

export const workspaceLock = (scope: Scope, agentName: string): string => lockPath(scope, `workspace-${agentName}`);

export const workspacesWhere = ({ store, workstream }: Scope, test: string, ...values: string[]): WorkspaceRow[] =>
  store.all(`SELECT * FROM workspaces WHERE workstream_id = ? AND ${test}`, workstream.id, ...values);

export const workspacesOf = (scope: Scope): WorkspaceRow[] =>
  workspacesWhere(scope, "state = 'ready' ORDER BY agent_name");

export const lookUpWorkspace = (scope: Scope, agentName: string): WorkspaceRow | undefined =>
  workspacesWhere(scope, "agent_name = ? AND state = 'ready'", agentName)[0];

export function findWorkspace(scope: Scope, reference: string): WorkspaceRow {
  const name = localName(scope, reference);
  const workspace = lookUpWorkspace(scope, name);
  if (workspace) return workspace;
  const names = workspacesOf(scope).map(({ agentName }) => agentName);
  throw new MusterError("WorkspaceNotFoundError", `${name} has no workspace${didYouMean(name, names)}`, [
    step("list them", "mu workspace list"),
  ]);
}

/** Does the work as the only one that is changing the workspace, on its row as it then is. */
export const withWorkspace = <Result>(
  scope: Scope,
  reference: string,
  work: (workspace: WorkspaceRow) => Promise<Result>,
): Promise<Result> =>
  withLock(workspaceLock(scope, findWorkspace(scope, reference).agentName), () =>
    work(findWorkspace(scope, reference)),
  );
