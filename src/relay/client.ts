import { existsSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { basename, dirname } from "node:path";
import type { Duplex } from "node:stream";
import { hookSpoolIn, pipesIn } from "../agents/relay-folder";
import { codeOf, exitCodeOf, messageOf, tryOr } from "../base/errors";
import { randomToken } from "../base/text";
import { readBytes } from "../cli/input";
import { write } from "../cli/write";
import { type Answer, encodeFrame, FrameReader, type NumberedOrder, type Opening } from "./frames";
import { connectByPipes } from "./pipes";
import { spoolHook } from "./spool-hook";

// The `mu` of an agent that cannot reach mu's state: `node relay-client.cjs <socket> <arguments>`. It knows no verb. It sends
// its arguments, and then prints, reads and exits as it is told.

const [socketPath = "", ...args] = process.argv.slice(2);
const opening: Opening = { id: `${Date.now()}-${process.pid}-${randomToken()}`, args };

const spool = hookSpoolIn(dirname(socketPath));
/** There the line may be broken for hours, and the call waits for it, unless the agent's folder goes. */
const isOnHost = (): boolean => existsSync(spool);

/** How many connections in a row may bring nothing new. */
const MOST_TRIES = 6;
const RETRY_MS = 50;
const NOTICE_AFTER_MS = 5000;

let line: Duplex;
let isSocketForbidden = false;
let notice: NodeJS.Timeout | undefined;
let tries = 0;
let lastNumber = 0;
let lastAnswer: Answer | undefined;
let pieces: AsyncIterator<Buffer> | undefined;

function answer(given: Answer): void {
  lastAnswer = given;
  line.write(encodeFrame(given));
}

async function answerWith(to: number, read: () => Buffer | Promise<Buffer>): Promise<void> {
  try {
    answer({ to, data: (await read()).toString("base64") });
  } catch (error) {
    answer({ to, failure: messageOf(error) });
  }
}

async function nextPiece(): Promise<Buffer> {
  pieces ??= process.stdin[Symbol.asyncIterator]();
  return (await pieces.next()).value ?? Buffer.alloc(0);
}

function obey(order: NumberedOrder): void {
  const to = order.number;
  if (to <= lastNumber) return;
  lastNumber = to;
  tries = 0;
  if (order.kind === "print") write(order.descriptor, order.text);
  else if (order.kind === "read") void answerWith(to, () => readBytes(order.path, order.limit));
  else if (order.kind === "input") void answerWith(to, nextPiece);
  else answer({ to });
  if (order.kind === "exit") process.exit(order.code);
}

/** A socket's path can have only about a hundred bytes, so this one is reached from its own folder. */
function connectFromFolder(): Socket {
  const here = tryOr(() => process.cwd(), "/");
  tryOr(() => process.chdir(dirname(socketPath)), undefined);
  const socket = connect(`./${basename(socketPath)}`);
  tryOr(() => process.chdir(here), undefined);
  return socket;
}

function fail(message: string): never {
  write(2, `error: ${message}\n`);
  // A CLI may refuse the prompt, or carry on the turn, when its hook fails.
  process.exit(args[0] === "hook" ? 0 : exitCodeOf("InternalError"));
}

function giveUp(reason: string): never {
  const outcome = lastNumber > 0 ? "The call may have taken effect" : "Try again";
  fail(`mu's relay does not answer (${reason}). ${outcome}. If this lasts, the agent needs a restart`);
}

function open(): Duplex {
  if (!isSocketForbidden) return connectFromFolder();
  try {
    return connectByPipes(pipesIn(dirname(socketPath)));
  } catch (error) {
    if (lastNumber > 0) giveUp(messageOf(error));
    fail(
      "this command may not connect to mu's relay, so it did nothing. If your CLI has a sandbox, run it outside that",
    );
  }
}

const sayWaiting = (): void =>
  write(
    2,
    "mu is waiting for the line to the machine that has the tasks. This call will take effect once it is back\n",
  );

function call(): void {
  const reader = new FrameReader(() => Infinity);
  let reason = "the line was cut";
  if (isOnHost()) notice ??= setTimeout(sayWaiting, NOTICE_AFTER_MS);
  line = open();
  line.write(encodeFrame({ ...opening, after: lastNumber }));
  if (lastAnswer) answer(lastAnswer);
  line.on("connect", () => {
    clearTimeout(notice);
    notice = undefined;
  });
  line.on("data", (chunk) => {
    for (const frame of reader.read(chunk)) obey(frame as NumberedOrder);
  });
  line.on("error", (error) => {
    reason = error.message;
    isSocketForbidden ||= ["EPERM", "EACCES"].includes(codeOf(error));
  });
  line.on("close", () => {
    if (++tries >= MOST_TRIES && !isOnHost()) giveUp(reason);
    setTimeout(call, Math.min(tries, 10) * RETRY_MS);
  });
}

function reportHook(): void {
  try {
    spoolHook(spool, args);
    if (args.includes("--json")) write(1, `${JSON.stringify({ recorded: true })}\n`);
  } catch (error) {
    write(2, `warning: ${messageOf(error)}\n`);
  }
}

if (isOnHost() && args[0] === "hook" && !args.includes("--help")) reportHook();
else call();
