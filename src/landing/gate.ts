import { lastLines } from "../base/text";
import type { Scope } from "../context/context";
import type { RepoLocation } from "../vcs/run";
import { forgetSetup, type GateOutcome, runGate, whySubmodulesFail } from "./scratch";

// A failure that the target has without the work says nothing of the work, so no agent should be sent to mend it.

export interface GateJob {
  gitStore: RepoLocation;
  gate: string;
  /** The ignored files to carry in. */
  carried: string[];
  /** The target's name, and its tip without the work. */
  name: string;
  tip: string;
  /** The tip with the work on it. */
  candidate: string;
}

export interface GateFailure {
  outcome: "gate_failed" | "blocked";
  output: string;
}

const NO_GATE = "true";

/** What keeps the gate from starting on the target alone, if anything does. */
async function whyTargetIsUnready(scope: Scope, job: GateJob, failure: GateOutcome): Promise<string | undefined> {
  // A guessed set-up may always fail and not be needed, and only the gate can show that.
  const gate = scope.workstream.isSetupGuessed && failure.failedStep === "set-up" ? job.gate : NO_GATE;
  const alone = await runGate(scope, job.gitStore, gate, job.tip, job.carried);
  if (alone.failedStep) return alone.output;
  return failure.failedStep === "submodules" ? whySubmodulesFail(scope) : undefined;
}

/** Finds whose fault a failed gate is. Gives undefined if the work passes after all. */
export async function judgeFailure(scope: Scope, job: GateJob, first: GateOutcome): Promise<GateFailure | undefined> {
  const { gitStore, gate, carried, name } = job;
  let failure = first;
  if (first.failedStep) {
    const why = await whyTargetIsUnready(scope, job, first);
    if (why !== undefined) {
      const cause = `The gate's ${first.failedStep} failed, and so it does on ${name} as it is`;
      return {
        outcome: "blocked",
        output: `${cause}:\n${lastLines(why, 12)}\nThe work waits. Once that is mended, run: mu land`,
      };
    }
    // A server that was down may have come back between the two.
    forgetSetup(scope);
    failure = await runGate(scope, gitStore, gate, job.candidate, carried);
    if (failure.ok) return undefined;
  }
  if (failure.lacksProgram) {
    const ending = lastLines(failure.output, 2);
    const alone = await runGate(scope, gitStore, gate, job.tip, carried);
    const advice =
      "Correct the gate, or have the set-up install what it needs: mu workstream set --gate <command> --setup <command>";
    if (lastLines(alone.output, 2) === ending)
      return { outcome: "blocked", output: `The gate cannot run, even on ${name} as it is:\n${ending}\n${advice}` };
  }
  return { outcome: "gate_failed", output: failure.output };
}
