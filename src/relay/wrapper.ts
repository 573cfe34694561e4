import { spawn } from "node:child_process";
import { createServer } from "node:net";
import { constants } from "node:os";
import { basename, dirname } from "node:path";
import type { WrapperPlan } from "../agents/sandboxed";
import { signalProcess } from "../base/end-processes";
import { messageOf } from "../base/errors";
import { confinedProgramOf } from "../base/process-table";
import { write } from "../cli/write";
import { keepLogIns } from "./log-ins";
import { RelayServer } from "./server";

// The first process in a sandboxed agent's pane: `node relay.cjs <plan as JSON>`. It starts the agent's program, runs
// that program's calls of mu outside the sandbox, and ends with it. Its own environment says which agent that is.

/** On one machine a line breaks only when its client is killed, and a reply to a question waits for this long. */
const LINGER_MS = 1000;
const MOST_CONNECTIONS = 256;
/** For how long the program may go on once its pane has gone. */
const GRACE_MS = 2000;

const { socket, program, logIns }: WrapperPlan = JSON.parse(process.argv[2] ?? "");

function fail(error: unknown): never {
  write(2, `error: mu's relay cannot start: ${messageOf(error)}\n`);
  process.exit(1);
}

function runProgram(): void {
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

const relay = new RelayServer(
  async (args, exchange) => (await import("./run-call")).runCall(process.env, args, exchange),
  LINGER_MS,
);
const server = createServer((line) => relay.accept(line)).once("error", fail);
server.maxConnections = MOST_CONNECTIONS;
// A socket's path can have only about a hundred bytes, so this one is made from its own folder.
process.chdir(dirname(socket));
server.listen(`./${basename(socket)}`, () => {
  process.chdir("/");
  // From here on, a fault in one call or connection must not end the agent.
  server.off("error", fail).on("error", () => {});
  process.on("uncaughtException", (error) => write(2, `warning: mu's relay: ${messageOf(error)}\r\n`));
  runProgram();
});
