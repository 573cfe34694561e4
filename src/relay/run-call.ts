import { Readable, Writable } from "node:stream";
import { version } from "../../package.json";
import type { Environment } from "../base/shell";
import { type Channel, runCommand } from "../cli/command";
import { toText } from "../cli/input";
import type { SpooledHook } from "../hosts/protocol";
import { closingAfter } from "../operations/perform";
import type { Exchange } from "./exchange";

async function* inputOf(exchange: Exchange): AsyncGenerator<Buffer> {
  for (;;) {
    // The input of a client that has gone is at its end.
    const piece = await exchange.ask({ kind: "input" }).catch(() => undefined);
    if (!piece?.length) return;
    yield piece;
  }
}

function channelOf(exchange: Exchange): Omit<Channel, "call"> {
  const write: Channel["write"] = (descriptor, text) => exchange.tell({ kind: "print", descriptor, text });
  const printing = (chunk: Buffer, _: unknown, done: () => void): void => {
    write(1, chunk.toString());
    done();
  };
  return {
    write,
    read: async (path, limit) => toText(await exchange.ask({ kind: "read", path, limit }), path, limit),
    confirm: async () => void (await exchange.ask({ kind: "confirm" })),
    streams: () => ({ input: Readable.from(inputOf(exchange)), output: new Writable({ write: printing }) }),
  };
}

/** Runs a client's command line as the agent that `env` names. Nothing of the client's own surroundings is used. */
export async function runCall(env: Environment, args: string[], exchange: Exchange): Promise<number> {
  const channel = channelOf(exchange);
  if (args[0] === "--version" || args[0] === "-V") {
    channel.write(1, `${args.includes("--json") ? JSON.stringify({ version }) : version}\n`);
    return 0;
  }
  // The agent's own folder is the agent's to fill, so no project is looked for there.
  const surroundings = { env, cwd: "/", warn: () => {}, signal: exchange.signal, isRelayed: true };
  return closingAfter(surroundings, (call) => runCommand(args, { ...channel, call }));
}

/** Runs a hook that has already returned to its CLI, and whose input was read then. */
export async function runSpooledHook(env: Environment, { args, input }: SpooledHook): Promise<void> {
  if (args[0] !== "hook") return;
  const channel = {
    write() {},
    read: async () => input,
    streams: () => ({ input: Readable.from([]), output: new Writable() }),
  };
  await closingAfter({ env, cwd: "/", warn: () => {}, isRelayed: true }, (call) =>
    runCommand(args, { ...channel, call }),
  );
}
