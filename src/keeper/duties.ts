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
const COPY_EVERY_MS = 30_000;
const LATE_ERROR_MS = 15_000;

/** What reconcile and the couriers do for this machine, for one host. Each duty goes on beside the others. */
export class Duties {
  private readonly underWay = new Set<string>();
  /** When the records of each agent, by its id, were last fetched. */
  private readonly copiedAt = new Map<number, number>();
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
    this.begin("records", () => this.copyRecords(scope));
    this.begin("workspaces", () => repairWorkspaces(scope, host));
    this.begin("target", async () => {
      const [since, latest] = [this.shownSeq, latestSeq(scope)];
      this.shownSeq = latest;
      if (isBack || hasLandedSince(scope, since)) await showTargetToAll(scope, host);
    });
  }

  private async copyRecords(scope: Scope): Promise<void> {
    const agents = agentsOf(scope).filter(({ host }) => host === this.host);
    const due = agents.filter((agent) => isCopyDue(scope, agent, this.copiedAt.get(agent.id) ?? 0));
    for (const { id } of due) this.copiedAt.set(id, scope.now());
    await Promise.all(due.map((agent) => fetchRecords(scope, agent)));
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

/** A budget must see the tokens of a long turn, and a CLI may write a turn's last tokens or its error after its end. */
function isCopyDue(scope: Scope, agent: AgentRow, copiedAt: number): boolean {
  const [now, { status, statusSince }] = [scope.now(), agent];
  if (!isIdle(status)) return status === "busy" && now - Math.max(copiedAt, statusSince) > COPY_EVERY_MS;
  if (now - statusSince < LATE_ERROR_MS && mayHaveUntoldError(scope, agent)) return true;
  // Each pause is twice the last, until a copy has been made long after the end.
  const lastAfterMs = Math.max(copiedAt - statusSince, 0);
  return lastAfterMs < COPY_EVERY_MS && now - statusSince > Math.max(2 * lastAfterMs, LOOK_EVERY_MS);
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
  await afterCommit(scope);
}
