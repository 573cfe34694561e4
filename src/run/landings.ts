import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import { LandingMemory } from "../landing/batch";
import { findDestination } from "../landing/destination";
import { gateTarget } from "../landing/gate-target";
import { landNextBatch, type Turn } from "../landing/land-tasks";
import type { Landing } from "../landing/landing";
import { pendingTasks } from "../landing/select";
import { countByStatus } from "../tasks/counts";
import { lookUpTask } from "../tasks/task";
import { isPaused } from "../workstreams/pause";

const BLOCKED_RETRY_MS = 5000;

/** A run's steps that use the gate, and what it has learnt from them. */
export class Landings {
  /** Landings that were blocked: why, and when to try again. One that is held waits for a red target to move. */
  readonly blocked = new Map<string, { why: string; retryAt: number; isHeld: boolean }>();
  hasUsedGate = false;
  hasTriedHeld = false;
  private readonly memory = new LandingMemory();
  private readonly scope: Scope;

  constructor(scope: Scope) {
    this.scope = scope;
  }

  private note({ name, outcome, output, files, isTargetRed = false, needsApproval }: Landing): void {
    const { scope, blocked } = this;
    const why = files.length > 0 ? `${output}. Commit, stash or move ${listSome(files, 3)}` : output;
    const isBlocked = outcome === "blocked" && !needsApproval && lookUpTask(scope, name)?.landing === "pending";
    if (isBlocked && isTargetRed && blocked.get(name)?.why !== why) this.hasTriedHeld = false;
    if (isBlocked) blocked.set(name, { why, retryAt: scope.now() + BLOCKED_RETRY_MS, isHeld: isTargetRed });
    else blocked.delete(name);
    // What waited for this work can land now.
    if (outcome === "landed") for (const each of blocked.values()) each.retryAt = 0;
  }

  async land(names: string[], how: Partial<Turn> = {}): Promise<void> {
    const { scope, memory } = this;
    const startedAt = scope.now();
    this.hasUsedGate = true;
    const onLanding = (landing: Landing): void => this.note(landing);
    await landNextBatch(scope, await findDestination(scope), names, { memory, onRedTarget: "hold", onLanding, ...how });
    // Blocked landings pause together, from the end of the last. With a pause each, a slow one would always be due, and the run never end.
    for (const each of this.blocked.values())
      if (each.retryAt > startedAt) each.retryAt = scope.now() + BLOCKED_RETRY_MS;
  }

  /** The target's verdict is only of use while some work may yet come to be gated. */
  gateTarget(): Promise<void> {
    const { scope } = this;
    const { gate } = scope.workstream;
    const hasWorkComing = (): boolean => countByStatus(scope).IN_PROGRESS > 0 || pendingTasks(scope).length > 0;
    this.hasUsedGate = true;
    return gateTarget(scope, this.memory, () => scope.workstream.gate === gate && !isPaused(scope) && hasWorkComing());
  }

  /** Two tasks may each mend a part of what the target fails, and so pass only together. */
  async tryHeld(names: string[], sendBack: string | undefined): Promise<void> {
    if (names.length > 1 && this.scope.workstream.batch > 1) await this.land(names, { isAllOrNothing: true });
    const isStillStuck = names.every((name) => this.blocked.get(name)?.isHeld);
    if (sendBack && isStillStuck) await this.land([sendBack], { onRedTarget: "send back" });
    this.hasTriedHeld = true;
  }
}
