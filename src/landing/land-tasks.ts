import { MusterError } from "../base/errors";
import { oneLine } from "../base/text";
import type { Scope } from "../context/context";
import { mergeOf } from "../tasks/merges";
import { holdOn } from "../tasks/review-holds";
import { recordMove } from "../tasks/submission-transitions";
import { reloadSubmission } from "../tasks/submissions";
import { isPaused, refuseIfPaused } from "../workstreams/pause";
import { Batch, type BatchOptions } from "./batch";
import type { OnRedTarget } from "./blame";
import type { Destination } from "./destination";
import type { Landing } from "./landing";
import { whileWanted, withLandingLock } from "./landing-lock";
import {
  buildsOn,
  findQueued,
  type Queued,
  takeFromQueue,
  taskToLandFirst,
  unlandedBlockers,
  withdrawn,
} from "./queue";
import { holdOnCandidate, unapproved } from "./unapproved";
import { finishAbandoned, recordVerdicts } from "./verdict";
import { workOf } from "./work";

export interface Turn extends BatchOptions {
  /** In a dry run: the tasks whose work would have landed by now. */
  wouldLand?: string[];
  isNamed?: boolean;
  onRedTarget?: OnRedTarget;
  /** Hears of each outcome once it is recorded. */
  onLanding(landing: Landing): void;
}

/** One batch of tasks on its way, with the bookkeeping of their submissions. */
class TaskBatch {
  private readonly members: Queued[] = [];
  private readonly scope: Scope;
  private readonly to: Destination;
  private readonly batch: Batch;
  private readonly turn: Turn;

  constructor(scope: Scope, to: Destination, batch: Batch, turn: Turn) {
    this.scope = scope;
    this.to = to;
    this.batch = batch;
    this.turn = turn;
  }

  /** Work that is held stays so, with no look at it, for as long as the target and the gate are the same. */
  private stillHeld({ submission }: Queued): Landing | undefined {
    const { memory, onRedTarget, isAllOrNothing } = this.turn;
    const held = onRedTarget === "hold" && !isAllOrNothing ? memory.held.get(submission.id) : undefined;
    return held?.target === this.batch.gate?.subjectOf(this.batch.target) ? held?.landing : undefined;
  }

  async offer(name: string): Promise<void> {
    const { scope, batch, turn } = this;
    const queued = findQueued(scope, name, turn.isNamed);
    if ("outcome" in queued) return turn.onLanding(queued);
    const held = this.stillHeld(queued);
    if (held) return turn.onLanding(held);
    const count = batch.members.length;
    const ahead = [...(turn.wouldLand ?? []), ...batch.members.map((member) => member.name)];
    const blockers = unlandedBlockers(scope, queued.task, ahead);
    if (blockers.length > 0) return count === 0 ? turn.onLanding(buildsOn(name, blockers)) : undefined;

    const work = await workOf(scope, queued.submission);
    const { isSandboxed } = queued.submission;
    const merge = mergeOf(scope, queued.task);
    const refusal = await batch.add({ name, title: oneLine(queued.task.title), work, isSandboxed, merge });
    const candidate = batch.members[count];
    const hold = candidate && holdOnCandidate(scope, queued.submission, candidate.files, turn.dryRun);
    if (hold) {
      batch.members.pop();
      return turn.onLanding(unapproved(name, hold));
    }
    if (candidate) this.members.push(queued);
    if (!refusal) return;
    const first = refusal.outcome === "conflict" ? taskToLandFirst(scope, queued, ahead) : undefined;
    if (first && count > 0) return;
    if (turn.dryRun || takeFromQueue(scope, [queued]))
      await this.settle([queued], [first ? buildsOn(name, [first]) : refusal]);
  }

  /** Records the outcomes, and tells of them and of the work that was withdrawn before it had one. */
  private async settle(members: Queued[], landings: Landing[]): Promise<void> {
    const { scope, batch, turn } = this;
    const verdicts = members.flatMap(({ task, submission }) =>
      landings.filter(({ name }) => name === task.name).map((landing) => ({ submission, landing })),
    );
    const recorded = turn.dryRun ? verdicts : await recordVerdicts(scope, this.to, verdicts);
    for (const { task, submission } of members) {
      const landing = recorded.find((verdict) => verdict.submission === submission)?.landing;
      if (landing?.isTargetRed && batch.gate)
        turn.memory.held.set(submission.id, { landing, target: batch.gate.subjectOf(batch.target) });
      const now = reloadSubmission(scope, submission);
      if (landing) turn.onLanding(landing);
      else if (now.state !== "gating") turn.onLanding(withdrawn(task.name, now));
    }
  }

  /** All of the members' moves are recorded in one transaction, which also checks that each is still wanted. */
  private recordMoves(members: Queued[], isMoving: boolean): void {
    const { scope, batch } = this;
    scope.store.write(() => {
      if (isMoving) refuseIfPaused(scope, "nothing lands");
      for (const [index, { submission }] of members.entries()) {
        const member = batch.members[index];
        const move = isMoving && member ? { from: member.from, to: member.tip.id } : undefined;
        if (!recordMove(scope, submission, move) && isMoving) throw new MusterError("InterruptedError", "Withdrawn");
      }
    });
  }

  async land(): Promise<void> {
    const { scope, batch, turn } = this;
    batch.halveIfFailing();
    const members = this.members.slice(0, batch.members.length);
    if (members.length === 0) return;
    if (turn.dryRun) return this.settle(members, await batch.land(scope, {}));
    if (!takeFromQueue(scope, members)) return;
    // A person's `mu land` sends nothing back that a run has held, unless they name it.
    const wasHeld = !turn.isNamed && members[0]?.submission.failedOnRedTarget;
    const isWanted = ({ submission }: Queued): boolean => {
      const now = reloadSubmission(scope, submission);
      return now.state === "gating" && !holdOn(scope, now);
    };
    const landings = await whileWanted(
      scope,
      () => !isPaused(scope) && members.every(isWanted),
      (own) =>
        batch.land(own, {
          onRedTarget: turn.onRedTarget ?? (wasHeld ? "hold" : undefined),
          onMove: (isMoving) => this.recordMoves(members, isMoving),
        }),
    );
    await this.settle(members, landings ?? []);
  }
}

/** Sends the first of these tasks through the gate together. Those that it tells nothing of are still in the queue. */
export function landNextBatch(scope: Scope, to: Destination, names: string[], turn: Turn): Promise<void> {
  return withLandingLock(scope, async () => {
    const finished = (await finishAbandoned(scope)).filter(({ name }) => names.includes(name));
    for (const landing of finished) turn.onLanding(landing);
    if (finished.length > 0) return;
    if (!turn.dryRun) refuseIfPaused(scope, "nothing lands");
    const batch = await Batch.start(scope, to, turn);
    const tasks = new TaskBatch(scope, to, batch, turn);
    try {
      for (const name of names) {
        if (batch.isFull) break;
        // Work that cannot even be read holds up no other. It fails again, and is reported, once it is the first.
        await tasks.offer(name).catch((error) => {
          if (batch.members.length === 0) throw error;
        });
      }
      await tasks.land();
    } finally {
      // This also puts back in the queue what got no outcome. If it fails, the next reconcile does it.
      await finishAbandoned(scope).catch(() => {});
    }
  });
}
