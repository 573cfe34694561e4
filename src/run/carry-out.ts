import { MusterError } from "../base/errors";
import { closeAgent } from "../crew/close-agent";
import { handOver } from "../crew/dispatch";
import { spawnAgent } from "../crew/spawn";
import { giveUp, promptAgain, takeBack } from "./attempts";
import type { Seat } from "./crew-plan";
import type { Step } from "./rules/round";
import type { Run } from "./run-state";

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

function spawn({ scope, options }: Run, name: string, { key, role }: Seat): Promise<unknown> {
  const program = key && !role ? { cli: key } : { command: options.command, role: key };
  return spawnAgent(scope, name, { ...program, workspace: true, seat: key ?? "" });
}

function begin(run: Run, step: Exclude<Step, { kind: "give up" }>): Promise<unknown> {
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
      return brief(run, step.task, step.agent);
    case "spawn":
      return spawn(run, step.agent, step.seat);
    case "remind":
    case "retry":
      return promptAgain(run, step);
    case "take back":
      return takeBack(run, step);
  }
}

/** Giving up is one transaction, and is done at once. Every other step goes on beside the loop, as a job. */
export function carryOut(run: Run, step: Step): void {
  if (step.kind === "give up") giveUp(run, step.task);
  else run.jobs.add(step, begin(run, step));
}
