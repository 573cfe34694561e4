import { lastLines } from "../base/text";
import type { Scope } from "../context/context";
import type { Tip } from "../vcs/merge";
import type { Candidate } from "./candidate";
import { couldNotRun, type Gate } from "./gate";
import { type Landing, withNoChange } from "./landing";
import type { GateOutcome } from "./run-gate";

// A failure that the target has without the work says nothing of the work, so no agent should be sent to mend it.

/** What becomes of work that fails while the target does too. With neither, the target's own verdict is not sought. */
export type OnRedTarget = "hold" | "send back";

export interface Suspect {
  /** The target without the work. */
  target: Tip;
  /** The work alone on top of it, which has failed. */
  candidate: Candidate;
  onRedTarget?: OnRedTarget;
}

const NO_GATE = "true";

/** What keeps the gate from starting on the target alone, if anything does. */
async function whyUnready(scope: Scope, gate: Gate, target: Tip, failure: GateOutcome): Promise<string | undefined> {
  // A guessed set-up may always fail and not be needed, and only the gate can show that.
  const needsGate = scope.workstream.isSetupGuessed && failure.failedStep === "set-up";
  const alone = needsGate
    ? await checkAfresh(scope, gate, target, [])
    : await gate.placeIn(scope).run(NO_GATE, target.id);
  if (alone.failedStep) return alone.output;
  return failure.failedStep === "submodules" ? gate.placeIn(scope).whySubmodulesFail() : undefined;
}

/** For a gate that could not run, which may well run a moment later. */
function checkAfresh(scope: Scope, gate: Gate, tip: Tip, names: string[]): Promise<GateOutcome> {
  gate.forget(tip);
  return gate.check(scope, tip, names);
}

async function isGreen(scope: Scope, gate: Gate, target: Tip): Promise<boolean> {
  const known = gate.verdictOn(target);
  if (known && couldNotRun(known)) gate.forget(target);
  return (await gate.check(scope, target, [])).ok;
}

async function judge(scope: Scope, gate: Gate, suspect: Suspect, first: GateOutcome): Promise<Landing | undefined> {
  const { target, candidate, onRedTarget } = suspect;
  const { name } = gate.to;
  const blocked = (output: string): Landing => withNoChange(candidate.name, "blocked", output);
  let failure = first;
  if (first.failedStep) {
    const why = await whyUnready(scope, gate, target, first);
    const cause = `The gate's ${first.failedStep} failed, and so it does on ${name} as it is`;
    if (why !== undefined)
      return blocked(`${cause}:\n${lastLines(why, 12)}\nThe work waits. Once that is mended, run: mu land`);
    // A server that was down may have come back between the two.
    await gate.placeIn(scope).forgetSetup();
    failure = await checkAfresh(scope, gate, candidate.tip, [candidate.name]);
    if (failure.ok) return undefined;
  }
  if (failure.lacksProgram) {
    const ending = lastLines(failure.output, 2);
    const advice =
      "Correct the gate, or have the set-up install what it needs: mu workstream set --gate <command> --setup <command>";
    if (lastLines((await checkAfresh(scope, gate, target, [])).output, 2) === ending)
      return blocked(`The gate cannot run, even on ${name} as it is:\n${ending}\n${advice}`);
  }
  const failed = { ...withNoChange(candidate.name, "gate_failed", failure.output), files: candidate.files };
  if (!onRedTarget || (await isGreen(scope, gate, target))) return failed;
  if (onRedTarget === "send back") return { ...failed, isTargetRed: true };
  const cause = `It fails the gate, but so does ${name} without it, at ${target.id.slice(0, 8)}`;
  return { ...blocked(`${cause}. It waits until ${name} moves:\n${failure.output}`), isTargetRed: true };
}

/** Finds whose fault a failed gate is. Gives undefined if the work passes after all. */
export async function blame(
  scope: Scope,
  gate: Gate,
  suspect: Suspect,
  failure: GateOutcome,
): Promise<Landing | undefined> {
  const landing = await judge(scope, gate, suspect, failure);
  // Work that comes back as it was, or is tried again, gets a new run of the gate. Only held work waits for a change.
  const isHeld = landing?.outcome === "blocked" && landing.isTargetRed;
  if (landing && !isHeld) gate.forget(suspect.candidate.tip);
  return landing;
}
