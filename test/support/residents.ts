import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { dirname, join } from "node:path";
import { PassThrough } from "node:stream";

const END_MARK = `<${randomUUID()}>`;
const ENDING = new RegExp(`${END_MARK}(\\d+)\n$`);
const MOST_IDLE = 8;
// A small heap makes each fork of git or tmux cheap, and no call is long enough to repay the optimising compiler.
const NODE_FLAGS = [
  "--max-semi-space-size=1",
  "--no-opt",
  "--no-flush-bytecode",
  "--single-threaded-gc",
  "--v8-pool-size=1",
];

const idle = new Set();

/** A process of `resident.mjs`. It takes one call at a time, so a signal to it is a signal to that call. */
class Resident {
  constructor(entry) {
    this.entry = entry;
    this.child = fork(join(import.meta.dirname, "resident.mjs"), [dirname(entry), END_MARK], {
      cwd: "/",
      env: {},
      execArgv: NODE_FLAGS,
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    for (const name of ["stdout", "stderr"])
      this.child[name].setEncoding("utf8").on("data", (text) => this.onOutput(name, text));
    this.child.on("exit", () => idle.delete(this));
    this.child.on("close", (code, signal) => this.finish(this.call?.exitCode ?? code ?? undefined, signal));
  }

  start(request) {
    const { child } = this;
    const output = () => ({ text: "", stream: new PassThrough(), hasEnded: false });
    const call = { stdout: output(), stderr: output(), isLast: false };
    this.call = call;
    // One that is killed before it reads the request reports that as it closes.
    child.send(request, () => {});
    const running = new Promise((resolve) => {
      call.resolve = resolve;
    });
    // A signal may arrive after the call that it was meant for, so a process that may get one takes no other call.
    const reserve = () => {
      call.isLast = true;
      return child;
    };
    return Object.defineProperties(running, {
      stdout: { value: call.stdout.stream },
      stderr: { value: call.stderr.stream },
      kill: { value: (signal) => this.call === call && reserve().kill(signal) },
      pid: { get: () => (this.call === call ? reserve().pid : undefined) },
      exitCode: { get: () => call.exitCode ?? null },
    });
  }

  onOutput(name, text) {
    const { call } = this;
    const output = call[name];
    const before = output.text.length;
    output.text += text;
    const ending = text.endsWith("\n") && ENDING.exec(output.text.slice(-2 * END_MARK.length));
    if (ending) Object.assign(output, { text: output.text.slice(0, -ending[0].length), hasEnded: true });
    if (output.text.length > before) output.stream.write(output.text.slice(before));
    if (!call.stdout.hasEnded || !call.stderr.hasEnded) return;
    call.exitCode = Number(ending[1]);
    if (call.isLast || idle.size >= MOST_IDLE || !this.child.connected) this.child.kill("SIGKILL");
    else {
      idle.add(this);
      this.finish(call.exitCode);
    }
  }

  finish(exitCode, signal) {
    const { call } = this;
    if (!call) return;
    this.call = undefined;
    call.exitCode = exitCode;
    const [stdout, stderr] = [call.stdout, call.stderr].map(({ text, stream }) => {
      stream.end();
      return text.replace(/\r?\n$/, "");
    });
    call.resolve({
      exitCode,
      failed: exitCode !== 0,
      stdout,
      stderr,
      signal: exitCode === undefined ? signal : undefined,
    });
  }
}

/**
 * Runs the `mu.cjs` at `entry` in a process that is already warm. As with execa, the promise gives `exitCode`, `failed`,
 * `signal`, `stdout` and `stderr`, and itself has `kill`, `pid` and the two streams. mu takes `node` for the path of its Node.
 */
export function runInResident(entry, args, { cwd, env, input = "", node }) {
  // The one that was used last is the warmest.
  const resident = [...idle].findLast((each) => each.entry === entry) ?? new Resident(entry);
  idle.delete(resident);
  return resident.start({ args: args.map(String), cwd, env, input: Buffer.from(input).toString("base64"), node });
}
