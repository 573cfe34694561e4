import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { expect } from "vitest";
import { encodeFrame, FrameReader } from "../../src/relay/frames";
import { RelayServer } from "../../src/relay/server";
import { test as base, ROOT } from "../support/crew";

const test = base.extend({
  /** Serves a runner on a socket of the test's own. */
  serve: async ({ bare }, use) => {
    const lines = [];
    const server = createServer((line) => lines.push(line));
    const path = join(bare.root, "socket");
    await use(async (run, lingerMs = 60_000) => {
      const relay = new RelayServer(run, lingerMs);
      server.on("connection", (line) => relay.accept(line));
      await once(server.listen(path), "listening");
      return { path, cut: () => lines.at(-1).destroy() };
    });
    server.close();
    for (const line of lines) line.destroy();
  },
});

const client = (bare, path, args, options) =>
  bare.exec(process.execPath, [join(ROOT, "dist", "relay-client.cjs"), path, ...args], options);

/** Sends bytes, and gives what comes back, up to the exit code. */
async function send(path, bytes) {
  const line = connect(path);
  const reader = new FrameReader(() => Infinity);
  const orders = [];
  line.write(bytes);
  for await (const chunk of line) {
    orders.push(...reader.read(chunk));
    if (orders.at(-1)?.kind === "exit") break;
  }
  return orders;
}

test("a call whose line is cut at every step runs once, and its client prints and reads all once", async ({
  bare,
  serve,
}) => {
  let runs = 0;
  const { path, cut } = await serve(async (args, exchange) => {
    runs++;
    const print = (descriptor, text) => exchange.tell({ kind: "print", descriptor, text });
    print(1, `${args.join("|")}\n`);
    const asked = exchange.ask({ kind: "read", path: "-", limit: 100 });
    cut();
    print(1, `${await asked}\n`);
    cut();
    print(1, `${await exchange.ask({ kind: "read", path: "own.txt", limit: 100 })}\n`);
    await exchange.ask({ kind: "read", path: "missing", limit: 100 }).catch((error) => print(2, error.message));
    cut();
    return 7;
  });
  bare.write("own.txt", "from its folder");

  expect(await client(bare, path, ["a b", "", "世界"], { input: "from stdin" })).toMatchObject({
    exitCode: 7,
    stdout: "a b||世界\nfrom stdin\nfrom its folder",
    stderr: "missing cannot be read: there is no such file",
  });
  expect(runs).toBe(1);
});

test("a call that is sent again after its end gets the same answer, and another id runs anew", async ({ serve }) => {
  let runs = 0;
  const { path } = await serve(async (_, exchange) => {
    exchange.tell({ kind: "print", descriptor: 1, text: `run ${++runs}` });
    return 3;
  });
  const call = (id) => send(path, encodeFrame({ id, args: [] }));

  const first = await call("one");
  expect(first).toMatchObject([{ text: "run 1" }, { code: 3 }]);
  expect(await call("one")).toEqual(first);
  expect(await call("two")).toMatchObject([{ text: "run 2" }, { code: 3 }]);
});

test("a call whose client stays away is interrupted, and is not run again", async ({ serve }) => {
  const seen = [];
  const { path, cut } = await serve(async (_, exchange) => {
    seen.push("began");
    cut();
    await exchange.ask({ kind: "confirm" }).finally(() => seen.push(exchange.signal.aborted));
    return 0;
  }, 0);
  const call = () => send(path, encodeFrame({ id: "one", args: [] }));

  await call();

  await expect.poll(() => seen).toEqual(["began", true]);
  expect((await call()).at(-1)).toMatchObject({ kind: "exit", code: 130 });
  expect(seen).toEqual(["began", true]);
});

test("an oversized call is refused with none of its body sent, and so is an answer that nobody asked for", async ({
  serve,
}) => {
  const { path } = await serve(() => new Promise(() => {}));
  const refusal = [{ text: expect.stringContaining("the relay takes") }, { kind: "exit", code: 2 }];

  expect(await send(path, Buffer.from("7fffffff", "hex"))).toMatchObject(refusal);
  const opening = encodeFrame({ id: "one", args: [] });
  expect(await send(path, Buffer.concat([opening, Buffer.from("00100000", "hex")]))).toMatchObject(refusal);
});

test("with no relay a verb fails and says so, and a hook does not fail", async ({ bare }) => {
  mkdirSync(join(bare.root, "relay"));
  const path = join(bare.root, "relay", "socket");

  const [verb, hook] = await Promise.all([client(bare, path, ["me"]), client(bare, path, ["hook", "idle"])]);

  expect(verb).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("relay does not answer") });
  expect(hook.exitCode).toBe(0);
});
