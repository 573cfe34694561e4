import { spawn } from "node:child_process";
import { constants } from "node:os";
import type { WrapperPlan } from "../agents/sandboxed";
import { signalProcess } from "../base/end-processes";
import { messageOf } from "../base/errors";
import { confinedProgramOf } from "../base/process-table";
import { write } from "../cli/write";
import { keepLogIns } from "./log-ins";

/** For how long the program may go on once its pane has gone. */
const GRACE_MS = 2000;

export function fail(error: unknown): never {
  write(2, `error: mu's relay cannot start: ${messageOf(error)}\n`);
  process.exit(1);
}

/** Runs a confined program on this terminal, and ends with it. */
export function runProgram({ program, logIns }: WrapperPlan): void {
  const carryLogIns = keepLogIns(logIns);
  const [command = "", ...args] = program;
  // This process's own stdout is not the terminal, so that the verbs print as they would to a pipe.
  const child = spawn(command, args, { stdio: [0, 2, 2] }).on("error", fail);
  child.on("exit", (code, signal) => {
    carryLogIns();
    process.exit(code ?? 128 + (signal ? constants.signals[signal] : 0));
  });
  // The terminal sends these two to the program as well, which decides what they mean.
  for (const signal of ["SIGINT", "SIGQUIT"]) process.on(signal, () => {});
  for (const signal of ["SIGHUP", "SIGTERM"] as const)
    process.on(signal, () => {
      const confined = confinedProgramOf(process.pid);
      if (confined) signalProcess(confined, signal);
      setTimeout(() => child.kill("SIGKILL"), GRACE_MS);
    });
}
