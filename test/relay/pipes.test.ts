import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { acceptPipes } from "../../src/relay/pipes";
import { RelayServer } from "../../src/relay/server";
import { test as base, ROOT } from "../support/crew";

/** It does to Node what the sandbox of a CLI does. */
const FORBID_SOCKETS = `const net = require("node:net");
net.connect = () => new net.Socket().destroy(Object.assign(new Error("connect EPERM"), { code: "EPERM" }));`;

const test = base.extend({
  /** A relay's folder as on a host, and a client that may connect to no socket. */
  relay: async ({ bare }, use) => {
    const [hooks, pipes] = ["hooks", "pipes"].map((name) => join(bare.root, name));
    for (const folder of [hooks, pipes]) mkdirSync(folder);
    const words = ["-r", bare.write("../forbid.cjs", FORBID_SOCKETS), join(ROOT, "dist", "relay-client.cjs")];
    const lines = [];
    let timer: NodeJS.Timeout | undefined;
    await use({
      pipes,
      call: (args, options) => bare.exec(process.execPath, [...words, join(bare.root, "socket"), ...args], options),
      cut: () => lines.at(-1).destroy(),
      serve(run, lingerMs = 60_000) {
        const server = new RelayServer(run, lingerMs);
        timer = setInterval(() => {
          for (const line of acceptPipes(pipes)) server.accept(lines[lines.push(line) - 1]);
        }, 20);
      },
    });
    clearInterval(timer);
    for (const line of lines) line.destroy();
  },
});

test("a client that is forbidden the socket waits at its pipes, and its call runs once across a cut", async ({
  relay,
}) => {
  const input = "more than a pipe holds ".repeat(10_000);
  const calling = relay.call(["note"], { input });
  await expect.poll(() => readdirSync(relay.pipes).join()).toContain(".call");
  const runs = [];

  relay.serve(async (args, exchange) => {
    runs.push(args);
    const text = String(await exchange.ask({ kind: "read", path: "-", limit: input.length }));
    exchange.tell({ kind: "print", descriptor: 1, text });
    relay.cut();
    return 7;
  });

  expect(await calling).toMatchObject({ exitCode: 7, stdout: input });
  expect([runs, readdirSync(relay.pipes)]).toEqual([[["note"]], []]);
});

test("the call of a client that is killed at its pipes is interrupted", async ({ relay }) => {
  let signal: AbortSignal | undefined;
  relay.serve((_, exchange) => {
    signal = exchange.signal;
    return new Promise(() => {});
  }, 0);
  const calling = relay.call(["ask"]);
  await expect.poll(() => signal?.aborted).toBe(false);

  calling.kill("SIGKILL");

  await expect.poll(() => signal?.aborted).toBe(true);
});

test("with neither the socket nor pipes, a call says so and does not wait", async ({ bare, relay }) => {
  await bare.sh(`rmdir ${relay.pipes}`);

  expect(await relay.call(["me"])).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("may not connect") });
});

test("what is no waiting client's pipe is cleared away, and no link is followed", ({ bare, relay }) => {
  const kept = bare.write("kept", "the user's");
  for (const ending of ["call", "reply"]) {
    symlinkSync(kept, join(relay.pipes, `link.${ending}`));
    bare.write(join(relay.pipes, `file.${ending}`), "");
    execFileSync("mkfifo", [join(relay.pipes, `dead.${ending}`)]);
  }

  expect(acceptPipes(relay.pipes)).toEqual([]);
  expect([readdirSync(relay.pipes), bare.read(kept)]).toEqual([[], "the user's"]);
});
