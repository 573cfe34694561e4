import { type AgentRow, agentsOf, inputLock, isIdle, queuedFor } from "../agents/agent";
import { fetchRecords } from "../agents/host-records";
import { shareTrust } from "../agents/share-trust";
import { mayHaveUntoldError } from "../agents/trouble";
import { labelWindowsOn } from "../agents/window-labels";
import { pause } from "../base/time";
import type { Scope } from "../context/context";
import { afterCommit } from "../crew/after-commit";
import { reconcileHost } from "../crew/reconcile-host";
import { repairWorkspaces } from "../crew/repairs";
import { carryOutStops } from "../crew/stops";
import { hasLandedSince, latestSeq } from "../journal/log";
import { saveStoppedWork } from "../landing/drafts";
import { drainQueue } from "../messages/drain";
import { isLocked } from "../store/lock";
import { pendingStops, type StopRow } from "../tasks/stops";
import { showTargetToAll } from "../workspaces/show-target";
import { withWorkspace, workspacesOf } from "../workspaces/workspace";

const LOOK_EVERY_MS = 2000;

/** What reconcile and the couriers do for this machine, for one host. Each duty goes on beside the others. */
export class Duties {
  private readonly underWay = new Set<string>();
  private lookedAt = 0;
  private shownSeq = 0;
  private upSince = 0;

  constructor(private readonly host: string) {}

  /** For a line that has been whole since `upSince`. */
  takeUp(scope: Scope, upSince: number): void {
    const { host } = this;
    const isBack = upSince !== this.upSince;
    this.upSince = upSince;
    if (isBack) this.begin("late work", () => saveLateWork(scope, host));

    const alsoOnHost = (stop: StopRow, its: string): boolean =>
      stop.workstreamId === scope.workstream.id && its === host;
    if (pendingStops(scope).length > 0) this.begin("stops", () => carryOutStops(scope, { alsoOnHost }));
    const waiting = agentsOf(scope).filter(
      (agent) =>
        agent.host === host && agent.paneId && agent.status !== "terminated" && queuedFor(scope, agent.name) > 0,
    );
    for (const { name } of waiting.filter((agent) => !isLocked(inputLock(scope, agent.name))))
      this.begin(`queue ${name}`, () => drainQueue(scope, name));

    if (Date.now() - this.lookedAt < LOOK_EVERY_MS) return;
    this.lookedAt = Date.now();
    this.begin("look", () => lookAtAgents(scope, host));
    this.begin("workspaces", () => repairWorkspaces(scope, host));
    this.begin("target", async () => {
      const [since, latest] = [this.shownSeq, latestSeq(scope)];
      this.shownSeq = latest;
      if (isBack || hasLandedSince(scope, since)) await showTargetToAll(scope, host);
    });
  }

  /** One that fails is taken up again after a pause, if it is still needed. */
  private begin(name: string, duty: () => Promise<unknown>): void {
    if (this.underWay.has(name)) return;
    this.underWay.add(name);
    void duty()
      .catch(() => pause(1000))
      .finally(() => this.underWay.delete(name));
  }
}

/** What the agents wrote for tasks that were taken from them while the line was broken. */
async function saveLateWork(scope: Scope, host: string): Promise<void> {
  for (const { agentName } of workspacesOf(scope).filter((each) => each.host === host && each.stoppedTaskId !== null))
    await withWorkspace(scope, agentName, (workspace) => saveStoppedWork(scope, workspace));
}

async function lookAtAgents(scope: Scope, host: string): Promise<void> {
  const { observations } = await reconcileHost(scope, host, ({ status }) => status === "spawning");
  await shareTrust(
    scope,
    observations.map(({ agent }) => agent),
  );
  await labelWindowsOn(
    scope,
    host,
    observations.flatMap(({ pane }) => pane ?? []),
  );
  // A transcript may be written only after the turn's end has been seen.
  const isFresh = ({ status, statusSince }: AgentRow): boolean => isIdle(status) && scope.now() - statusSince < 15_000;
  const untold = observations.filter(({ agent }) => isFresh(agent) && mayHaveUntoldError(scope, agent));
  await Promise.all(untold.map(({ agent }) => fetchRecords(scope, agent)));
  await afterCommit(scope);
}
