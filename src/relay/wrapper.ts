import { createServer } from "node:net";
import { basename, dirname } from "node:path";
import type { WrapperPlan } from "../agents/sandboxed";
import { messageOf } from "../base/errors";
import { write } from "../cli/write";
import { fail, runProgram } from "./run-program";
import { RelayServer } from "./server";

// The first process in a sandboxed agent's pane: `node relay.cjs <plan as JSON>`. It starts the agent's program, runs
// that program's calls of mu outside the sandbox, and ends with it. Its own environment says which agent that is.

/** On one machine a line breaks only when its client is killed, and a reply to a question waits for this long. */
const LINGER_MS = 1000;
const MOST_CONNECTIONS = 256;
const plan: WrapperPlan = JSON.parse(process.argv[2] ?? "");
const { socket = "" } = plan;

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
  runProgram(plan);
});
