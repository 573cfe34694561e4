import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { Worker } from "node:worker_threads";
import { kill, listProcesses, networkOf } from "./processes.mjs";
import { HOME, LOG_IN_PATH, layOutSystem, pathOf, quote, writeFile, writeScript } from "./system.mjs";

export function makeKey(path) {
  execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-C", "", "-f", path]);
  return readFileSync(`${path}.pub`, "utf8");
}

const FORWARD = `const [, port, socket] = process.argv;
net.createServer((client) => stream.pipeline(client, net.connect(socket), client, () => {}))
  .listen(port, "127.0.0.1", () => console.log("listening"))`;

/**
 * A machine with a real sshd, whose mounts, network and pids are its own. Its user is `dev`.
 *
 * A cut is of one of three kinds. `reset` ends each connection at both ends, and `unnoticed` only at this one. Both refuse
 * new ones. In a `silent` cut the bytes just stop, and they flow on when the line is restored.
 */
export class Host {
  #answers = new Map();
  #lastOrder = 0;

  /** `programs` are put on its log-in PATH. It can read the paths in `reads`, and write those in `shares`. */
  constructor(name, folder, { authorizedKey, shell, programs = [], reads = [], shares = [] }) {
    Object.assign(this, { name, folder, home: join(folder, "home"), enter: join(folder, "enter") });
    for (const each of ["root", "rig"]) mkdirSync(join(folder, each), { recursive: true });
    const readable = [...layOutSystem(folder, programs, shell), ...reads];
    this.mounts = [...readable.flatMap((path) => ["ro", path]), ...shares.flatMap((path) => ["rw", path])];
    this.publicKey = makeKey(join(folder, "rig", "host-key"));
    this.write(".ssh/authorized_keys", authorizedKey);
  }

  async start() {
    const sshd = [this.enter, pathOf("sshd"), "-i", "-f", "/etc/sshd_config", "-E", "/rig/sshd.log"];
    const workerData = { sshd, trapSocket: join(this.folder, "rig", "cut") };
    this.wire = new Worker(join(import.meta.dirname, "wire.mjs"), { workerData, execArgv: [] });
    [[this.port]] = await Promise.all([once(this.wire, "message"), this.#boot()]);
    this.wire.on("message", ({ id, ...line }) => {
      this.#answers.get(id)(line);
      this.#answers.delete(id);
    });
  }

  async #boot() {
    const boot = ["/bin/sh", join(import.meta.dirname, "boot.sh"), this.folder, this.name, ...this.mounts];
    const env = { PATH: "/usr/sbin:/usr/bin:/sbin:/bin" };
    this.machine = spawn(pathOf("unshare"), ["-rmnpuif", "--kill-child", ...boot], { env, cwd: "/" });
    let errors = "";
    this.machine.stderr.on("data", (text) => {
      errors += text;
    });
    this.ended = once(this.machine, "close");
    const isUp = await Promise.race([once(this.machine.stdout, "data").then(() => true), this.ended.then(() => false)]);
    if (!isUp) throw new Error(`The host ${this.name} did not start: ${errors}`);
    const { pid } = this.machine;
    const firstPid = listProcesses().find(({ parent }) => parent === pid).pid;
    this.ownPids = [pid, firstPid];
    this.network = networkOf(firstPid);
    // The outer user namespace owns the others, and the inner one makes the user an ordinary one.
    const nsenter = `${quote(pathOf("nsenter"))} --preserve-credentials -U`;
    const variables = `HOME=${HOME} USER=dev LANG=C.UTF-8 PATH=${LOG_IN_PATH}`;
    const inside = `${nsenter} -t ${pid} ${nsenter} -m -n -p -u -i -t ${firstPid}`;
    writeScript(`${this.enter}.new`, `exec ${inside} /usr/bin/env -i -C ${HOME} ${variables} "$@"`);
    renameSync(`${this.enter}.new`, this.enter);
  }

  async #halt() {
    rmSync(this.enter, { force: true });
    this.machine?.stdin.destroy();
    await this.ended;
  }

  #order(order, value) {
    const id = ++this.#lastOrder;
    this.wire.postMessage({ id, order, value });
    return new Promise((resolve) => this.#answers.set(id, resolve));
  }

  /** Runs a shell line in the host's home, and not by ssh. Gives what it prints, and throws if it fails. */
  sh(line, input = "") {
    return execFileSync(this.enter, ["/bin/sh", "-c", line], { input, encoding: "utf8", stdio: "pipe" }).trimEnd();
  }

  /** Writes a file, by its path from the host's home, and gives the path that it has there. */
  write(path, text, mode) {
    writeFile(join(this.home, path), text, mode);
    return join(HOME, path);
  }

  /** A file's text, by its path from the host's home, or undefined when it is not there. */
  read(path) {
    try {
      return readFileSync(join(this.home, path), "utf8");
    } catch {
      return undefined;
    }
  }

  /** Gives `isUp`, and the counts so far: `connections`, `refusals`, `cuts`, `bytesToHost` and `bytesFromHost`. */
  line() {
    return this.#order("look");
  }

  cut(kind = "reset") {
    return this.#order("cut", kind);
  }

  restore() {
    return this.#order("restore");
  }

  /** Each direction gets half. */
  delay(roundTripMs) {
    return this.#order("delay", roundTripMs);
  }

  /** Cuts once so many more bytes have passed. `counter` is `bytesToHost` or `bytesFromHost`. */
  cutAfter(counter, bytes, kind = "reset") {
    return this.#order("cutAfter", { counter, bytes, kind });
  }

  /**
   * Cuts `before` or `after` the next call of git or tmux that matches a shell pattern, such as `tmux *paste-buffer*`.
   * A script on the host can also cut the line, with `cut-line [kind [counter bytes]]` or `cut-at when pattern kind`.
   */
  cutAt(when, pattern, kind = "reset") {
    const trap = join(this.folder, "rig", "trap");
    writeFile(`${trap}.new`, `${when} ${kind} ${pattern}\n`);
    renameSync(`${trap}.new`, trap);
  }

  /** Takes back the cuts that have not happened yet. */
  disarm() {
    rmSync(join(this.folder, "rig", "trap"), { force: true });
    return this.#order("cutAfter", {});
  }

  /** Has a port of the host's loopback lead to the same port of this one, until the next reboot. */
  async forward(port) {
    const socket = `port-${port}`;
    const server = createServer((client) => pipeline(client, connect(port, "127.0.0.1"), client, () => {}));
    await once(server.listen(join(this.folder, "rig", socket)), "listening");
    const inside = spawn(this.enter, ["node", "-e", FORWARD, String(port), `/rig/${socket}`], { env: {} });
    inside.on("close", () => server.close());
    await once(inside.stdout, "data");
  }

  /** Those that run on the host, by the pids that they have here. */
  processes() {
    return listProcesses().filter(({ pid }) => networkOf(pid) === this.network && !this.ownPids.includes(pid));
  }

  killTmux() {
    for (const { pid, name } of this.processes()) if (name === "tmux: server") kill(pid);
  }

  /** Every process ends and /tmp is emptied. The home stays, and so does the state of the line. */
  async reboot() {
    await this.#halt();
    await this.#boot();
  }

  async dispose() {
    await this.#halt();
    await this.wire?.terminate();
  }
}
