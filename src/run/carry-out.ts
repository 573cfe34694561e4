import { leaveLimitWait } from "../agents/keyboard";
import { MusterError } from "../base/errors";
import { closeAgent } from "../crew/close-agent";
import { handOver } from "../crew/dispatch";
import { spawnAgent } from "../crew/spawn";
import { giveUp, promptAgain, takeBack } from "./attempts";
import type { Seat } from "./crew-plan";
import { dismissResting, endLimit, goOn, startAfresh, takeFromResting, tellOfWait } from "./refusals";
import type { Step } from "./rules/round";
import type { Run } from "./run-state";
import { timeOut } from "./time-out";

/** The exit codes for something that is not found, a conflict, and an agent that died. */
const LOST_A_RACE = [3, 4, 6];

async function brief({ scope, briefed }: Run, task: string, agent: string): Promise<void> {
  briefed.add(agent);
  await handOver(scope, task, agent).catch((error) => {
    // Someone else was quicker, or the agent has just died. The next round sees how things stand.
    const isRace = error instanceof MusterError && LOST_A_RACE.includes(error.exitCode);
    if (!isRace || error.name === "WorkspaceNotFoundError") throw error;
  });
}

async function move(run: Run, task: string, from: string, to: string): Promise<void> {
  if (await takeFromResting(run, task, from)) await dismissResting(run, from).finally(() => brief(run, task, to));
}

function spawn({ scope, options }: Run, name: string, { key, role }: Seat): Promise<unknown> {
  const program = key && !role ? { cli: key } : { command: options.command, role: key };
  return spawnAgent(scope, name, { ...program, workspace: true, seat: key ?? "" });
}

function begin(run: Run, step: Exclude<Step, { kind: "give up" | "end rest" | "wait" }>): Promise<unknown> {
  switch (step.kind) {
    case "close":
      if (step.diedEarly) run.earlyDeaths++;
      return closeAgent(run.scope, step.agent, { discardWorkspace: true });
    case "land":
      return run.landings.land([step.task, ...step.behind]);
    case "gate target":
      return run.landings.gateTarget();
    case "try held":
      return run.landings.tryHeld(step.tasks, step.sendBack);
    case "brief":
      return step.from ? move(run, step.task, step.from, step.agent) : brief(run, step.task, step.agent);
    case "leave wait":
      return leaveLimitWait(run.scope, step.agent);
    case "time out":
      return timeOut(run, step);
    case "go on":
      return goOn(run, step);
    case "start afresh":
      return startAfresh(run, step);
    case "spawn":
      return spawn(run, step.agent, step.seat);
    case "remind":
    case "retry":
      return promptAgain(run, step);
    case "take back":
      return takeBack(run, step);
  }
}

/** A step that is at most one transaction is done at once. Every other step goes on beside the loop, as a job. */
export function carryOut(run: Run, step: Step): void {
  if (step.kind === "give up") giveUp(run, step.task);
  else if (step.kind === "end rest") endLimit(run, step.rest);
  else if (step.kind === "wait") tellOfWait(run, step.rest, step.until);
  else run.jobs.add(step, begin(run, step));
}
