// The line between ssh and a test's host. It is a thread of its own, so that it goes on while its owner waits for a command.
import { spawn } from "node:child_process";
import { createServer } from "node:net";
import { parentPort, workerData } from "node:worker_threads";

const { sshd, trapSocket } = workerData;
const connections = new Set();
const counts = { connections: 0, refusals: 0, cuts: 0, bytesToHost: 0, bytesFromHost: 0 };
let [state, oneWayMs, budget] = ["up", 0, undefined];

/** One direction of a connection. A chunk of null is its end. */
class Direction {
  queue = [];

  constructor(from, to, counter) {
    Object.assign(this, { to, counter });
    const push = (chunk) => {
      this.queue.push({ chunk, due: performance.now() + oneWayMs });
      this.flush();
    };
    from.on("data", push).on("close", () => push(null));
    for (const stream of [from, to]) stream.on("error", () => {});
  }

  flush() {
    clearTimeout(this.timer);
    while (this.queue.length > 0 && state !== "silent" && !this.isCut) {
      const wait = this.queue[0].due - performance.now();
      if (wait > 0) {
        this.timer = setTimeout(() => this.flush(), wait);
        return;
      }
      this.pass(this.queue.shift().chunk);
    }
  }

  pass(chunk) {
    if (chunk === null) return void this.to.end();
    const left = budget?.counter === this.counter ? budget.at - counts[this.counter] : Infinity;
    const part = chunk.subarray(0, left);
    counts[this.counter] += part.length;
    this.to.write(part);
    if (part.length < left) return;
    this.queue.unshift({ chunk: chunk.subarray(left), due: 0 });
    const { kind } = budget;
    budget = undefined;
    cut(kind);
  }
}

function connect(client) {
  client.on("error", () => {});
  if (state === "down") {
    counts.refusals++;
    return void client.resetAndDestroy();
  }
  counts.connections++;
  const server = spawn(sshd[0], sshd.slice(1), { stdio: ["pipe", "pipe", "ignore"], env: {} });
  const directions = [
    new Direction(client, server.stdin, "bytesToHost"),
    new Direction(server.stdout, client, "bytesFromHost"),
  ];
  const connection = { client, server, directions };
  connections.add(connection);
  server.on("error", () => client.destroy());
  server.on("close", () => (client.closed ? forget() : client.on("close", forget)));
  const forget = () => connections.delete(connection);
}

function cut(kind) {
  counts.cuts++;
  state = kind === "silent" ? "silent" : "down";
  if (kind === "silent") return;
  for (const { client, server, directions } of connections) {
    for (const direction of directions) direction.isCut = true;
    if (!client.destroyed) client.resetAndDestroy();
    if (kind === "reset") for (const stream of [server.stdin, server.stdout]) stream.destroy();
  }
}

const ORDERS = {
  cut,
  restore() {
    state = "up";
    for (const { directions } of connections) for (const direction of directions) direction.flush();
  },
  delay(roundTripMs) {
    oneWayMs = roundTripMs / 2;
  },
  cutAfter({ counter, bytes, kind }) {
    budget = counter && { counter, at: counts[counter] + bytes, kind };
  },
  look() {},
};

parentPort.on("message", ({ id, order, value }) => {
  ORDERS[order](value);
  parentPort.postMessage({ id, isUp: state === "up", ...counts });
});

const traps = createServer((socket) => {
  socket.on("error", () => {});
  socket.once("data", (request) => {
    const [kind, counter, bytes] = String(request).split(" ");
    if (counter) ORDERS.cutAfter({ counter, bytes: Number(bytes), kind });
    else cut(kind);
    socket.end();
  });
});
// The port is held through a cut, so that nothing else can take it.
const line = createServer({ noDelay: true }, connect);
traps.listen(trapSocket, () => line.listen(0, "127.0.0.1", () => parentPort.postMessage(line.address().port)));
