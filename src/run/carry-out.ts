import { leaveLimitWait } from "../agents/keyboard";
import { MusterError } from "../base/errors";
import type { Scope } from "../context/context";
import { closeAgent } from "../crew/close-agent";
import { handOver } from "../crew/dispatch";
import { handOverReview } from "../crew/dispatch-review";
import { spawnAgent } from "../crew/spawn";
import { giveUp, promptAgain, takeBack } from "./attempts";
import type { Seat } from "./crew-plan";
import { takeFromHost } from "./lost-host";
import { dismissResting, endLimit, goOn, startAfresh, takeFromResting, tellOfWait } from "./refusals";
import {
  checkMerge,
  dismissRestingReviewer,
  leaveToLead,
  promptReviewer,
  replaceSilent,
  spawnReviewer,
  timeOutReviewer,
} from "./reviewers";
import type { Step } from "./rules/round";
import type { Run } from "./run-state";
import { timeOut } from "./time-out";

/** The exit codes for something that is not found, a conflict, and an agent that died. */
const LOST_A_RACE = [3, 4, 6];

type HandOver = (scope: Scope, task: string, agent: string) => Promise<unknown>;

async function brief({ scope, briefed }: Run, task: string, agent: string, hand: HandOver = handOver): Promise<void> {
  briefed.add(agent);
  await hand(scope, task, agent).catch((error) => {
    // Someone else was quicker, or the agent has just died. The next round sees how things stand.
    const isRace = error instanceof MusterError && LOST_A_RACE.includes(error.exitCode);
    if (!isRace || error.name === "WorkspaceNotFoundError") throw error;
  });
}

async function move(run: Run, task: string, from: string, to: string): Promise<void> {
  if (await takeFromResting(run, task, from)) await dismissResting(run, from).finally(() => brief(run, task, to));
}

function spawn({ scope, options }: Run, name: string, { key, role, host }: Seat): Promise<unknown> {
  const program = key && !role ? { cli: key } : { command: options.command, role: key };
  return spawnAgent(scope, name, { ...program, workspace: true, seat: key ?? "", host });
}

function beginForReview(run: Run, step: Step): Promise<unknown> | undefined {
  switch (step.kind) {
    case "give up":
      return void leaveToLead(run, step.task);
    case "spawn":
      return spawnReviewer(run, step.agent, step.seat);
    case "brief": {
      const freed = step.from ? dismissRestingReviewer(run, step.from) : Promise.resolve();
      return freed.then(() => brief(run, step.task, step.agent, handOverReview));
    }
    case "time out":
      return timeOutReviewer(run, step);
    case "take back":
      return replaceSilent(run, step);
    case "remind":
    case "retry":
    case "go on":
    case "start afresh":
      return promptReviewer(run, step);
    default:
      return begin(run, step);
  }
}

function begin(run: Run, step: Step): Promise<unknown> | undefined {
  switch (step.kind) {
    case "give up":
      return void giveUp(run, step.task);
    case "end rest":
      return void endLimit(run, step.rest);
    case "wait":
      return void tellOfWait(run, step.rest, step.until);
    case "leave host":
      return void takeFromHost(run, step.host);
    case "check merge":
      return checkMerge(run, step.task);
    case "for review":
      return beginForReview(run, step.step);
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
  const work = begin(run, step);
  if (work) run.jobs.add(step, work);
}
