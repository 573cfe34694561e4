import { fork } from "node:child_process";
import { once } from "node:events";
import { dirname, join, resolve } from "node:path";
import { MU } from "../../support/crew";

/** The `mu.cjs` of another build to play against. It may be one that has no submissions and no `task fail`. */
export const OTHER_BUILD = process.env.MU_TEST_BUILD;

/** The command under test, which takes one call at a time. */
export class Build {
  child = fork(join(import.meta.dirname, "resident.mjs"), [dirname(resolve(OTHER_BUILD ?? MU))], {
    env: {},
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  died = new AbortController();

  constructor() {
    this.child.on("exit", () => this.died.abort(new Error("mu crashed")));
  }

  /** Gives `exitCode`, `stdout` and `stderr`. */
  async run(args, cwd, env) {
    this.child.send({ args, cwd, env });
    const [outcome] = await once(this.child, "message", { signal: this.died.signal });
    return outcome;
  }

  async end() {
    if (this.child.kill("SIGKILL")) await once(this.child, "exit");
  }
}
