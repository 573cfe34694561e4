import { writeLaunchFile } from "../agents/launch-file";
import { MusterError, type NextStep, step } from "../base/errors";
import { MU_ENTRY } from "../base/paths";
import { quote, shellLine } from "../base/shell";
import { lastLines, randomToken } from "../base/text";
import { pollFor } from "../base/time";
import { lockPath, type Scope, sessionName, workstreamPath } from "../context/context";
import { isLocked } from "../store/lock";
import type { Server } from "../tmux/client";
import { killPane, type Pane, RUN_MARK, readPane, surveyPanes } from "../tmux/panes";
import { attachCommand, openPane } from "../tmux/sessions";
import { asOnlyRun } from "../workstreams/run-lock";
import { inheritable, openSession, stateVariables } from "../workstreams/session";
import { flagsFor } from "../workstreams/stored-run";
import { openRun, prepareRun } from "./opening";
import type { RunOptions } from "./run-state";

export interface DetachedRun {
  workstreamName: string;
  session: string;
  window: string;
  paneId: string;
  nextSteps: NextStep[];
}

const WINDOW = "run";
const START_MS = 60_000;
/** The exit codes of a run that started, and has ended already. */
const HAS_RUN = ["0", "5", "7"];

function argumentsFor({ workstream }: Scope, options: RunOptions): string[] {
  const args = [MU_ENTRY, "-w", workstream.name, "run", ...flagsFor(options)];
  if (options.once) args.push("--once");
  if (options.timeout) args.push("--timeout", String(options.timeout));
  return args;
}

async function runPanes(scope: Scope, server: Server): Promise<Pane[]> {
  const survey = await surveyPanes(server);
  const panes = survey.state === "up" ? survey.panes : [];
  return panes.filter(({ session, mark }) => session === sessionName(scope.workstream) && mark.startsWith(RUN_MARK));
}

async function waitForStart(scope: Scope, server: Server, pane: Pane): Promise<void> {
  const outcome = await pollFor(async () => {
    if (isLocked(lockPath(scope, "run"))) return "started";
    const now = (await runPanes(scope, server)).find(({ mark }) => mark === pane.mark);
    // tmux marks a pane as dead a moment before it has its exit code.
    if (now && now.exitStatus === "") return undefined;
    return now && HAS_RUN.includes(now.exitStatus) ? "started" : "failed";
  }, START_MS);
  if (outcome === "started") return;
  const output = lastLines((await readPane(server, pane)) ?? "Its window was closed", 12);
  throw new MusterError("TmuxError", `The run did not start in its window:\n${output}`, [
    step("run it here instead", "mu run"),
  ]);
}

/** Starts the run in a window of the workstream's session, where its summary stays until the next one. */
export async function detachRun(scope: Scope, options: RunOptions, say: (text: string) => void): Promise<DetachedRun> {
  const { workstream } = scope;
  const session = sessionName(workstream);
  // What the run would refuse or warn of is said here, while someone is still looking.
  const check = async (): Promise<void> => openRun(await prepareRun(scope, options), say);
  await asOnlyRun(scope, () => {}, check);
  const server = await openSession(scope);
  for (const earlier of await runPanes(scope, server)) if (earlier.isDead) await killPane(server, earlier);
  const program = writeLaunchFile({
    folder: workstreamPath(scope, "run"),
    cwd: scope.cwd,
    env: { ...inheritable(scope.env), ...stateVariables(scope) },
    command: quote(process.execPath),
    args: argumentsFor(scope, options),
  });
  const pane = await openPane(server, { session, window: WINDOW, mark: RUN_MARK + randomToken(), program });
  await waitForStart(scope, server, pane);
  const nextSteps = [
    step("follow it", `mu log --tail -w ${workstream.name}`),
    step("see its window, and end it there with Ctrl-C", shellLine(attachCommand(server, session, pane.paneId))),
    step("stop the crew for a while", `mu pause -w ${workstream.name}`),
  ];
  return { workstreamName: workstream.name, session, window: WINDOW, paneId: pane.paneId, nextSteps };
}
