import { stepForDialog } from "../agents/keyboard";
import type { Observation } from "../agents/observe";
import { READ_ONLY } from "../agents/roles";
import { readAgent } from "../agents/terminal";
import { MusterError, type NextStep, step } from "../base/errors";
import { quote } from "../base/shell";
import { lastLines } from "../base/text";
import { throwIfAborted } from "../base/time";
import type { Scope } from "../context/context";
import { askAgent } from "../crew/ask-agent";
import { spawnAgent } from "../crew/spawn";
import { stateVariables } from "../workstreams/session";

export interface PlannerOptions {
  cli?: string;
  model?: string;
  /** For each answer, in seconds. */
  timeout?: number;
  /** A person is there to answer a dialog. Without one, a dialog is an error. */
  waitsAtDialog?: boolean;
}

/** Gives the planner a prompt, and gives back its final answer. */
export type Ask = (prompt: string) => Promise<string>;

const NAME = "planner";
const DEFAULT_TIMEOUT_SECONDS = 1800;
const SCREEN_LINES = 20;

/** A command about the planner, as it must be typed to reach the planner's own state folder. */
function withPlannersState(scope: Scope, command: string): string {
  const variables = Object.entries(stateVariables(scope)).filter(
    ([name]) => name === "MU_STATE_DIR" || scope.env[name],
  );
  const assignments = variables.map(([name, value]) => `${name}=${quote(value)}`);
  return [...assignments, command, "-w", scope.workstream.name].join(" ");
}

function warnOfDialogs(scope: Scope): (observation: Observation) => void {
  let toldSince: number | undefined;
  return (observation) => {
    if (observation.agent.statusSince === toldSince) return;
    toldSince = observation.agent.statusSince;
    const screen = lastLines(observation.screen?.lines.join("\n") ?? "", SCREEN_LINES);
    const { intent, command } = stepForDialog(observation);
    scope.warn(
      `The planner waits at a dialog:\n${screen}\nFrom another terminal, ${intent}: ${withPlannersState(scope, command)}`,
    );
  };
}

/** The planner is about to be closed, so the error shows its screen in place of commands that would name it. */
async function explain(scope: Scope, error: MusterError, cli: string): Promise<MusterError> {
  const { scrollback } = await readAgent(scope, NAME).catch(() => ({ scrollback: "" }));
  const screen = scrollback.trim() && `\nIts screen:\n${lastLines(scrollback, SCREEN_LINES)}`;
  const failure = (message: string, ...steps: NextStep[]): MusterError =>
    new MusterError(error.name, message + screen, steps);
  const startIt = `cd ${quote(scope.workstream.repo)} && ${cli}`;
  if (error.name === "StalledError")
    return failure(
      "The planner showed a dialog, and with no terminal nobody is there to answer it",
      step("if it asks for trust or a login, answer it once", startIt),
      step("if it asks before a tool, add", "--permissions auto"),
    );
  if (error.name === "TimeoutError")
    return failure("The planner gave no answer in time", step("allow it longer, by adding", "--timeout <time>"));
  return failure(error.message, step("check that it works", startIt));
}

/** Starts a read-only agent in the project's folder. */
export async function startPlanner(scope: Scope, options: PlannerOptions): Promise<Ask> {
  const { cli, model, timeout = DEFAULT_TIMEOUT_SECONDS } = options;
  const { agent } = await spawnAgent(scope, NAME, { cli, model, role: READ_ONLY });
  const onDialog = options.waitsAtDialog ? warnOfDialogs(scope) : undefined;
  return async (prompt) => {
    throwIfAborted(scope.signal);
    try {
      return (await askAgent(scope, NAME, prompt, { timeout }, onDialog)).answer;
    } catch (error) {
      throwIfAborted(scope.signal);
      throw error instanceof MusterError ? await explain(scope, error, agent.cli) : error;
    }
  };
}
