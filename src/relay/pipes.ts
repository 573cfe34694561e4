// A connection to the relay made of two named pipes. The sandboxes of Codex and Claude Code forbid a command every Unix
// socket or none, while they can let it write to one folder. As with a socket, each end sees when the other has died.

import { spawnSync } from "node:child_process";
import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import { Duplex } from "node:stream";
import { codeOf, tryOr } from "../base/errors";
import { randomToken } from "../base/text";

const { O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY } = constants;

const [CALL, REPLY] = [".call", ".reply"];
/** The pipes are polled, since macOS gives no event when the last writer of one has gone. */
const POLL_MS = 15;
const PIECE_BYTES = 64 * 1024;

/** Until `isJoined`, a pipe that has no writer is one that the other end has yet to open. */
function streamOver(input: number, output: number, isJoined: () => boolean = () => true): Duplex {
  const piece = Buffer.alloc(PIECE_BYTES);
  const unsent: Buffer[] = [];

  function send(): void {
    for (let next = unsent[0]; next; next = unsent[0]) {
      const count = writeSync(output, next);
      if (count < next.length) unsent[0] = next.subarray(count);
      else unsent.shift();
    }
  }

  function receive(): void {
    if (stream.destroyed || !isJoined()) return;
    const count = readSync(input, piece);
    if (count === 0) stream.destroy();
    else stream.push(Buffer.from(piece.subarray(0, count)));
  }

  // Whatever a writer meets, the reader still takes what was sent, and then finds the end.
  const trySending = (): void => tryOr(send, undefined);
  const timer = setInterval(() => {
    trySending();
    if (stream.writableEnded && unsent.length === 0) stream.destroy();
    try {
      receive();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") stream.destroy();
    }
  }, POLL_MS);

  const stream: Duplex = new Duplex({
    read() {},
    write(chunk: Buffer, _, done) {
      unsent.push(chunk);
      trySending();
      done();
    },
    destroy(_, done) {
      clearInterval(timer);
      for (const descriptor of [input, output]) closeSync(descriptor);
      done(null);
    },
  });
  return stream;
}

/** Throws if no pipe can be made in the folder. The stream waits for the other end, and emits `connect` once that is there. */
export function connectByPipes(folder: string): Duplex {
  const path = join(folder, `${process.pid}-${randomToken()}`);
  const { status } = spawnSync("mkfifo", ["-m", "600", path, path + REPLY], { stdio: "ignore" });
  if (status !== 0) throw new Error(`no pipe can be made in ${folder}`);
  const input = openSync(path + REPLY, O_RDONLY | O_NONBLOCK);
  // To open a pipe only for writing, it must have a reader already.
  const output = openSync(path, O_RDWR | O_NONBLOCK);
  renameSync(path, path + CALL);

  let isJoined = false;
  const stream = streamOver(input, output, () => {
    if (isJoined || existsSync(path + CALL)) return isJoined;
    isJoined = true;
    stream.emit("connect");
    return true;
  });
  return stream;
}

/** The agent can put anything in the folder. */
function openPipe(path: string, access: number): number | undefined {
  const descriptor = tryOr(() => openSync(path, access | O_NONBLOCK | O_NOFOLLOW), undefined);
  if (descriptor === undefined || fstatSync(descriptor).isFIFO()) return descriptor;
  closeSync(descriptor);
  return undefined;
}

function accept(path: string): Duplex | undefined {
  // This fails if the client has died, since the pipe then has no reader.
  const output = openPipe(path + REPLY, O_WRONLY);
  const input = openPipe(path + CALL, O_RDONLY);
  for (const ending of [REPLY, CALL]) tryOr(() => rmSync(path + ending), undefined);
  if (input !== undefined && output !== undefined) return streamOver(input, output);
  for (const descriptor of [input, output]) if (descriptor !== undefined) closeSync(descriptor);
  return undefined;
}

/** A stream for each client that is waiting in the folder. */
export const acceptPipes = (folder: string): Duplex[] =>
  tryOr(() => readdirSync(folder), [])
    .filter((name) => name.endsWith(CALL))
    .flatMap((name) => accept(join(folder, name).slice(0, -CALL.length)) ?? []);
