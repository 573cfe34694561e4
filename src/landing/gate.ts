import { gistOfFailure } from "../base/failing-lines";
import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import { logEvent } from "../journal/act";
import type { Tip } from "../vcs/merge";
import type { Destination } from "./destination";
import { keepGateLog } from "./gate-log";
import { type GatePlace, gatePlaceOf } from "./gate-place";
import { endGateRun, type GateRunRow, passedLastTime, startGateRun } from "./gate-runs";
import type { GateOutcome } from "./run-gate";

/** The gate's verdicts in one run or one `mu land`. The next starts afresh, since a person may have mended something. */
export class Verdicts {
  readonly standing = new Map<string, GateOutcome>();
  /** The subjects that have failed at any time, by which a later pass shows the gate to be flaky. */
  readonly failedOnce = new Set<string>();
}

export const couldNotRun = ({ ok, failedStep, lacksProgram }: GateOutcome): boolean =>
  !ok && (failedStep !== undefined || lacksProgram === true);

function outcomeOf(result: GateOutcome): GateRunRow["outcome"] {
  if (result.ok) return "passed";
  return couldNotRun(result) ? "could not run" : "failed";
}

/** A gate's command, with what is known of its verdicts. The caller holds the landing lock. */
export class Gate {
  readonly to: Destination;
  isSandboxed = false;
  private readonly command: string;
  private readonly verdicts: Verdicts;
  private readonly settings: string;

  constructor({ workstream }: Scope, to: Destination, command: string, verdicts: Verdicts) {
    const { setup, dir, copy, gateTimeout, gateRetries, sandbox, allowWrite, hide, gateHost } = workstream;
    this.to = to;
    this.command = command;
    this.verdicts = verdicts;
    this.settings = JSON.stringify([
      command,
      setup,
      dir,
      copy,
      gateTimeout,
      gateRetries,
      sandbox,
      allowWrite,
      hide,
      gateHost,
    ]);
  }

  placeIn(scope: Scope): GatePlace {
    return gatePlaceOf(scope, this.to, this.isSandboxed);
  }

  subjectOf(tip: Tip): string {
    return `${tip.tree} ${this.settings}`;
  }

  verdictOn(tip: Tip): GateOutcome | undefined {
    return this.verdicts.standing.get(this.subjectOf(tip));
  }

  forget(tip: Tip): void {
    this.verdicts.standing.delete(this.subjectOf(tip));
  }

  /** Whether it passed when it last ran, even in an earlier run. That is too old to blame any work by. */
  hasPassed(scope: Scope, tip: Tip): boolean {
    return passedLastTime(scope, this.subjectOf(tip));
  }

  /** Gates a tree that has no verdict yet. `names` say whose work is in it, and are none for the target alone. */
  async check(scope: Scope, tip: Tip, names: string[]): Promise<GateOutcome> {
    const known = this.verdictOn(tip);
    if (known) return known;
    let result = await this.runOnce(scope, tip, names);
    for (let left = scope.workstream.gateRetries; left > 0 && outcomeOf(result) === "failed"; left--)
      result = await this.runOnce(scope, tip, names);
    this.verdicts.standing.set(this.subjectOf(tip), result);
    if (names.length === 0 && outcomeOf(result) === "failed") {
      const words = `${this.to.name} fails the gate as it is: ${gistOfFailure(result.output)}`;
      logEvent(scope, "gate.target_failed", words, { commit: tip.id });
    }
    return result;
  }

  private async runOnce(scope: Scope, tip: Tip, names: string[]): Promise<GateOutcome> {
    const subject = this.subjectOf(tip);
    const run = startGateRun(scope, subject, tip.id, names);
    const { log, ...result } = await this.placeIn(scope)
      .run(this.command, tip.id)
      .catch((error) => {
        endGateRun(scope, run, { outcome: "stopped" });
        throw error;
      });
    const outcome = outcomeOf(result);
    keepGateLog(scope, run, log ?? result.output);
    endGateRun(scope, run, { outcome, output: result.ok ? "" : result.output, setupMs: result.setupMs });
    if (outcome === "failed") this.verdicts.failedOnce.add(subject);
    if (outcome === "passed" && this.verdicts.failedOnce.delete(subject)) {
      const what = names.length > 0 ? `the work of ${listSome(names)}` : this.to.name;
      const words = `The gate is flaky: it both failed and passed on ${what}, with the same files`;
      logEvent(scope, "gate.flaky", words, { commit: tip.id, names });
    }
    return result;
  }
}
