import { existsSync } from "node:fs";
import { MusterError, step, usageError } from "../base/errors";
import { checkName, LEAD } from "../base/limits";
import { quote } from "../base/shell";
import { localName, type Scope, workstreamPath } from "../context/context";
import { checkHost, hostFlag } from "../hosts/address";
import { type Errand, errand } from "../hosts/errand";
import { brokenLineOf } from "../hosts/failures";
import { hasFolder } from "../hosts/folders";
import { logEvent } from "../journal/act";
import { withLock } from "../store/lock";
import type { Backend, BackendKey } from "../vcs/backend";
import { backendFor, backendsFor, checkCanSandbox } from "../vcs/backends";
import { isAncestor } from "../vcs/git";
import { git } from "../vcs/run";
import { sandboxOf } from "../workstreams/sandbox";
import { describeWorkspace, toWorkspace, type Workspace } from "./describe";
import { failedTo } from "./failures";
import { holdingsOf } from "./holdings";
import { withFreePort } from "./port";
import { prepareNew } from "./prepare";
import { projectOf } from "./project-of";
import { discardWorkspace, finishRemoving, saveAndRemove } from "./remove";
import { rescueStrayFolder } from "./rescue";
import { targetTip } from "./target";
import { backendAt, gitStoreOf, inspect, lookUpWorkspace, type WorkspaceRow, workspaceLock } from "./workspace";

export interface CreateOptions {
  backend?: BackendKey;
  from?: string;
  isDisposable?: boolean;
  /** By default, as the workstream has it. */
  sandbox?: boolean;
  host?: string;
}

function chooseBackend(scope: Scope, { backend: wanted, sandbox, host }: CreateOptions): Backend {
  if (host !== undefined) {
    if ((wanted ?? "git") === "git") return backendFor("git", true);
    throw usageError(`A workspace on a host is a git clone: leave out --backend ${wanted}`);
  }
  if (sandbox) {
    checkCanSandbox(projectOf(scope));
    if ((wanted ?? "git") === "git") return backendFor("git", true);
    throw usageError(`A sandboxed workspace is a git clone: leave out --backend ${wanted}`);
  }
  const possible = backendsFor(projectOf(scope));
  const backend = possible.find(({ key }) => key === (wanted ?? key));
  if (backend) return backend;
  throw usageError(
    `${scope.workstream.repo} cannot have a ${wanted} workspace: choose ${possible.map(({ key }) => key).join(" or ")}`,
  );
}

/** The commit for `from`. Without it: the target's tip, or where the project stands when there is no target. */
export async function startingPoint(scope: Scope, backend: Backend, from?: string): Promise<string> {
  const [project, { repo, target }] = [projectOf(scope), scope.workstream];
  if (!existsSync(repo))
    throw new MusterError("VcsError", `The project ${repo} is gone`, [
      step("say where it is now", "mu workstream set --repo <dir>"),
    ]);
  if (from !== undefined && !backend.target)
    throw usageError("A plain copy has no history to start from: leave out the revision");
  const commit = await (from === undefined && target && backend.target
    ? targetTip(scope)
    : backend.resolve(project, from));
  if (commit) return commit;
  if (await backend.resolve(project)) {
    const next = from ? [] : [step("choose another", "mu workstream set --target <branch>")];
    throw usageError(`${repo} has no ${from ? `revision ${from}` : `branch ${target}`}`, ...next);
  }
  const { firstCommit, firstTarget } = backend.advice;
  const first = firstTarget ? `${firstCommit} && ${firstTarget}` : firstCommit;
  throw new MusterError("VcsError", `${repo} has no commit yet: make a first commit for the workspace to start from`, [
    step("make one", `cd ${quote(repo)} && ${first}`),
  ]);
}

/** A branch that an earlier workspace left behind holds work, so the new one takes the next name. */
export async function unusedBranch(scope: Scope, backend: Backend, agentName: string): Promise<string> {
  const wanted = `mu/${scope.workstream.name}/${agentName}`;
  const taken = (
    await git(backend.gitStore(projectOf(scope)), ["for-each-ref", "--format=%(refname:lstrip=2)", "refs/heads/mu"])
  ).split("\n");
  // git cannot have both a branch `mu` and branches under it.
  const name = taken.some((branch) => wanted.startsWith(`${branch}/`)) ? wanted.replaceAll("/", "-") : wanted;
  for (let count = 1; ; count++) {
    const branch = count === 1 ? name : `${name}.${count}`;
    if (!taken.includes(branch)) return branch;
  }
}

async function build(scope: Scope, agentName: string, options: CreateOptions): Promise<WorkspaceRow> {
  const { store, workstream } = scope;
  const { host = null } = options;
  const backend = chooseBackend(scope, options);
  const hosting = host === null ? undefined : await import("./hosted/check-project");
  hosting?.checkHasGit(scope);
  const base = await startingPoint(scope, backend, options.from);
  await hosting?.checkCanHost(scope, base);
  const stateDir =
    host === null ? scope.stateDir : (await (await import("../hosts/reach")).reachHost(scope, host)).folder;
  const branch = await unusedBranch(scope, backend, agentName);
  const path = workstreamPath({ ...scope, stateDir }, "workspaces", agentName);
  if (host === null && existsSync(path)) rescueStrayFolder(scope, agentName, path);
  const fields = {
    workstreamId: workstream.id,
    agentName,
    backend: backend.key,
    host,
    path,
    branch,
    base,
    isDisposable: options.isDisposable ? 1 : 0,
    isSandboxed: options.sandbox ? 1 : 0,
    createdAt: scope.now(),
  };
  const workspace = await withFreePort(scope, (port) =>
    store.insert<WorkspaceRow>("workspaces", { ...fields, port, state: "creating" }),
  );
  try {
    const maker = await backendAt(scope, workspace);
    await maker.create(projectOf(scope), workspace);
    const handed = await prepareNew(scope, workspace);
    return store.write(() => {
      logEvent(scope, "workspace.created", `Made a ${maker.noun} for ${agentName}`, { agent: agentName });
      return store.update("workspaces", workspace, { state: "ready", ...handed });
    });
  } catch (error) {
    // An interrupt must not end the tidying up too. After a broken line, the keeper does that.
    if (!brokenLineOf(error)) await discardWorkspace({ ...scope, signal: undefined }, workspace);
    throw error;
  }
}

async function warnIfOffTarget(scope: Scope, workspace: WorkspaceRow, from: string): Promise<void> {
  const tip = await targetTip(scope);
  if (!tip || (await isAncestor(gitStoreOf(scope, workspace), workspace.base, tip))) return;
  scope.warn(
    `${from} has commits that ${scope.workstream.target} lacks. They do not land: only what ${workspace.agentName} changes from here does`,
  );
}

export const sandboxErrand: Errand<null, void> = errand("check sandbox", (site, _: null) => sandboxOf(site).check());

/** Removes a workspace from before the sandbox was asked for, unless it holds work that is not saved. */
async function makeWayForSandbox(scope: Scope, workspace: WorkspaceRow, options: CreateOptions): Promise<void> {
  const { agentName } = workspace;
  // Nothing is removed unless the new one can be made.
  chooseBackend(scope, options);
  await sandboxErrand(scope, workspace.host, null);
  const { isUnsaved } = await holdingsOf(scope, workspace, await inspect(scope, workspace));
  if (isUnsaved)
    throw new MusterError(
      "WorkspaceInUseError",
      `The workspace of ${agentName} was made without the sandbox, and holds work that is not saved`,
      [
        step("see it", `mu diff ${agentName}`),
        step("save it and free the workspace", `mu workspace free ${agentName}`),
      ],
    );
  await saveAndRemove(scope, workspace, "a sandboxed one took its place");
}

function isInUse({ store, workstream }: Scope, agentName: string): boolean {
  const sql = "SELECT count(*) FROM agents WHERE workstream_id = ? AND name = ? AND status != 'terminated'";
  return store.number(sql, workstream.id, agentName) > 0;
}

const UNHARMED = "Your checkout and the other workspaces are as they were";

export function createWorkspace(
  scope: Scope,
  reference: string,
  given: CreateOptions,
): Promise<{ workspace: Workspace; changed: boolean }> {
  const agentName = localName(scope, reference);
  checkName("agent", agentName);
  if (given.host !== undefined) checkHost(given.host);
  if (given.host !== undefined && agentName === LEAD)
    throw usageError("The lead needs all of mu's verbs, so it runs on this machine");
  const options = { ...given, sandbox: given.sandbox ?? scope.workstream.sandbox === "on" };
  return withLock(workspaceLock(scope, agentName), async () => {
    await finishRemoving(scope, agentName);
    const existing = lookUpWorkspace(scope, agentName);
    if (existing && (given.host ?? existing.host) !== existing.host)
      throw new MusterError(
        "WorkspaceInUseError",
        `${agentName} has a workspace on ${existing.host ?? "this machine"}`,
        [step("save its work and free it first", `mu workspace free ${agentName}`)],
      );
    options.host ??= existing?.host ?? undefined;
    const isThere = existing && (await hasFolder(scope, existing.host, existing.path));
    const lacksSandbox = options.sandbox && existing?.isSandboxed === 0;
    if (existing && isThere && (!lacksSandbox || isInUse(scope, agentName))) {
      if (options.from || lacksSandbox || (options.backend ?? existing.backend) !== existing.backend) {
        scope.warn(
          `${agentName} keeps the workspace that it has. For a new one, first run: mu workspace free ${agentName}`,
        );
      }
      return { workspace: await describeWorkspace(scope, existing), changed: false };
    }
    if (existing && isThere) await makeWayForSandbox(scope, existing, options);
    else if (existing) await saveAndRemove(scope, existing, "its folder was gone");
    const workspace = await build(scope, agentName, options);
    // One that is new, at the target's tip, needs no measuring.
    if (!options.from)
      return { workspace: { ...toWorkspace(workspace), behind: 0, ahead: 0, dirty: false }, changed: true };
    await warnIfOffTarget(scope, workspace, options.from);
    return { workspace: await describeWorkspace(scope, workspace), changed: true };
  }).catch(
    failedTo(
      `make a workspace for ${agentName}`,
      ["workspace", "create", agentName, ...hostFlag(given.host)],
      UNHARMED,
    ),
  );
}
