import { agentsOf, lifeLock, reloadAgent } from "../agents/agent";
import { messageOf, usageError } from "../base/errors";
import { removeFolder } from "../base/remove-folder";
import { didYouMean } from "../base/text";
import { lockPath, refsOf, type Scope, sessionName, workstreamPath } from "../context/context";
import { addToArchive } from "../history/archives";
import { exportFolder, writeExport } from "../history/export";
import { recordOf } from "../history/record";
import { hostsOf } from "../hosts/hosts";
import { act, logEvent } from "../journal/act";
import { rescueAllWork } from "../landing/rescue-submissions";
import { Scratch } from "../landing/scratch";
import { finishAbandoned } from "../landing/verdict";
import { withLock } from "../store/lock";
import { countByStatus } from "../tasks/counts";
import { killSession } from "../tmux/sessions";
import { backendsFor } from "../vcs/backends";
import { deleteRefs } from "../vcs/git";
import { orElse } from "../workspaces/move-to-rescues";
import { projectOf } from "../workspaces/project-of";
import { type Removal, removeWorkspace, strayFolders } from "../workspaces/remove";
import { type Rescue, rescueStrayFolder } from "../workspaces/rescue";
import { workspacesOf } from "../workspaces/workspace";
import { deleteWorkstream } from "../workstreams/delete";
import { refuseRunAgent } from "../workstreams/run-agents";
import { withoutRun } from "../workstreams/run-lock";
import { knownSocket } from "../workstreams/session";
import {
  clearHost,
  describeLeft,
  findUnreached,
  holdsWork,
  type LeftOnHost,
  notDestroyed,
  whatIsLeft,
} from "./clear-hosts";
import { removeAgent } from "./close-agent";
import { giveUpHost } from "./give-up";

export interface Destruction {
  workstreamName: string;
  dryRun: boolean;
  changed: boolean;
  taskCount: number;
  agents: string[];
  workspaces: string[];
  /** Where unmerged work was saved. */
  saved: Removal[];
  /** Saved work that was no workspace's: that of tasks which had not landed, and stray folders. */
  rescues: Rescue[];
  /** On the hosts that could not be reached. */
  left: LeftOnHost[];
  exportedTo: string | null;
}

const REASON = "its workstream was destroyed";

/** Saves the work that has not landed, and takes the workstream's refs and its gate's worktree out of the repository. */
function clearProject(scope: Scope): Promise<Rescue[]> {
  return withLock(lockPath(scope, "landing"), async () => {
    const rescues = strayFolders(scope).map(({ agentName, path }) => rescueStrayFolder(scope, agentName, path));
    const [backend] = backendsFor(projectOf(scope));
    if (!backend.target) return rescues;
    const gitStore = backend.gitStore(projectOf(scope));
    const orWarn = (outcome: string, work: () => Promise<unknown>): Promise<unknown> =>
      orElse(work, (error) => scope.warn(`${outcome}\n${messageOf(error)}`));
    await orWarn("A landing that was cut short could not be finished", () => finishAbandoned(scope));
    // A sandboxed gate's clone is unknown to the project, and goes with the workstream's folder.
    const scratch = new Scratch(scope, gitStore, false);
    if (scratch.exists) await orWarn(`${gitStore.cwd} may still list the gate's worktree`, () => scratch.remove());
    await orWarn(
      `Not all work could be rescued, so its refs stay, under ${refsOf(scope)} in ${gitStore.cwd}`,
      async () => {
        await rescueAllWork(scope, REASON, rescues);
        await deleteRefs(gitStore, refsOf(scope));
      },
    );
    return rescues;
  });
}

/** The work is saved by now, so a file that cannot be deleted, as in a tool's read-only cache, is only a warning. */
function removeOwnFolder(scope: Scope): void {
  try {
    removeFolder(workstreamPath(scope));
  } catch (error) {
    scope.warn(`${workstreamPath(scope)} holds no work, but could not be deleted: ${messageOf(error)}`);
  }
}

interface DestroyOptions {
  yes?: boolean;
  archive?: string;
  noExport?: boolean;
  /** Hosts whose work is given up if they cannot be reached. */
  forgetHost?: string[];
  /** Gives the report for the export and the archive. */
  readReport?(scope: Scope): Promise<string>;
}

export function destroyWorkstream(scope: Scope, options: DestroyOptions): Promise<Destruction> {
  if (options.yes) refuseRunAgent(scope, "destroy a workstream");
  // A live run would go on making workspaces and agents while they are being removed.
  return options.yes ? withoutRun(scope, () => destroy(scope, options)) : destroy(scope, options);
}

async function destroy(
  scope: Scope,
  { yes = false, archive, noExport, forgetHost = [], readReport }: DestroyOptions,
): Promise<Destruction> {
  const { store, workstream, env } = scope;
  const agents = agentsOf(scope);
  const outline = {
    workstreamName: workstream.name,
    dryRun: !yes,
    changed: yes,
    taskCount: countByStatus(scope).all,
    agents: agents.map(({ name }) => name),
    workspaces: workspacesOf(scope).map(({ agentName }) => agentName),
  };
  if (!yes) return { ...outline, saved: [], rescues: [], left: [], exportedTo: null };

  const hosts = hostsOf(scope).map(({ host }) => host);
  const unknown = forgetHost.find((host) => !hosts.includes(host));
  if (unknown !== undefined)
    throw usageError(`${workstream.name} has nothing on ${unknown}${didYouMean(unknown, hosts)}`);
  const unreached = await findUnreached(scope);
  const isReached = ({ host }: { host: string | null }): boolean => !unreached.some((each) => each.host === host);

  store.snapshot("before-destroy");
  // Now, while the agents' records of their tokens and the refs of unlanded work are still there.
  const report =
    noExport && archive === undefined
      ? undefined
      : await readReport?.(scope).catch((error) => void scope.warn(`No report is kept: ${messageOf(error)}`));
  if (archive !== undefined) addToArchive(scope, archive, report);
  // Agents end first, so that none writes a file after its work has been saved.
  await Promise.all(
    agents
      .filter(isReached)
      .map((agent) => withLock(lifeLock(scope, agent.name), () => removeAgent(scope, reloadAgent(scope, agent)))),
  );
  const removals: Removal[] = [];
  for (const { agentName } of workspacesOf(scope).filter(isReached))
    removals.push(await removeWorkspace(scope, agentName, REASON));
  const strays = await Promise.all(
    hostsOf(scope)
      .filter(isReached)
      .map(({ host }) => clearHost(scope, host)),
  );
  const awaited = unreached.filter((each) => !forgetHost.includes(each.host) && holdsWork(whatIsLeft(scope, each)));
  if (awaited.length > 0) throw notDestroyed(scope, awaited);
  const left = unreached.map((each) => whatIsLeft(scope, each));
  for (const each of left) {
    removals.push(...(await giveUpHost(scope, each.host)));
    scope.warn(`${describeLeft(each)}. To clear it: ${each.nextSteps[0]?.command}`);
  }
  const rescues = [...strays.flat(), ...(await clearProject(scope))];
  // Again, since closing the agents and saving their work has added to the record.
  if (archive !== undefined) addToArchive(scope, archive, report);
  const exportedTo = noExport
    ? null
    : writeExport(recordOf(scope, report), exportFolder(scope, workstream.name, undefined)).path;
  const socket = knownSocket(scope);
  if (socket) await killSession({ socket, env }, { name: sessionName(workstream), token: workstream.token });
  removeOwnFolder(scope);
  act(scope, () => {
    logEvent(scope, "workstream.destroyed", `Destroyed ${workstream.name}`, {});
    deleteWorkstream(scope);
  });
  return {
    ...outline,
    saved: removals.filter(({ keptBranch, rescue }) => keptBranch || rescue),
    rescues,
    left,
    exportedTo,
  };
}
