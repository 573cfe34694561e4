import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { MU, Sandbox } from "../bench/sandbox.mjs";

// When a fault's file is there, the next call takes it, and fails before or after its work, or hangs.
export const standIn = (program, real, faults, status) => `#!/bin/sh
take() { [ -e "${faults}/${program}-$1" ] && rm "${faults}/${program}-$1" 2>/dev/null; }
fail() { echo "fatal: made to fail" >&2; exit ${status}; }
printf . >> "${faults}/../calls"
take fails && fail
take hangs && { while [ -e "${faults}/on" ]; do sleep 0.2; done; fail; }
take fails-late && { ${real} "$@" >/dev/null; fail; }
exec ${real} "$@"
`;

/** A project and a state folder on a small disk, and beside it the journal, which is the truth that mu is judged by. */
export class World extends Sandbox {
  disk = join(this.root, "disk");
  journal = join(this.root, "journal");
  faults = join(this.root, "faults");
  scripts = join(this.root, "scripts");

  /** The tasks about which the lead changed its mind. */
  reconsidered = new Set();
  /** For each time that a task was rejected or deferred, its files on the target as that began and as it ended. */
  setAside = [];

  /** It takes a message. A workspace in the sandbox or on a host is a git clone, in a colocated project too. */
  commitLine =
    'commit() { if [ -e .jj ]; then jj commit -m "$1"; else git add -A && git commit -qm "$1"; fi; }; commit';

  /** The other machines, in a seed that has any. */
  machines = [];

  constructor(vcs, isSandboxed) {
    super();
    for (const name of ["disk", "journal", "faults", "scripts", "bin", "tmp"]) mkdirSync(join(this.root, name));
    this.run("mount", ["-t", "tmpfs", "-o", "size=32m", "none", this.disk]);
    this.project = join(this.disk, "project");
    mkdirSync(this.project);
    Object.assign(this.env, {
      MU_STATE_DIR: join(this.disk, "state"),
      TMPDIR: join(this.root, "tmp"),
      JOURNAL: this.journal,
      FAULTS: this.faults,
    });
    this.makeRepository();
    this.target = this.run("git", ["branch", "--show-current"]).trim();
    const calls = join(this.root, "calls");
    writeFileSync(calls, "");
    this.sandboxSettings = isSandboxed
      ? ["--sandbox", "on", "--allow-write", [this.journal, this.faults, calls].join()]
      : [];
    if (vcs === "jj") {
      Object.assign(this.env, { JJ_USER: "Chaos", JJ_EMAIL: "chaos@example.com" });
      this.run("jj", ["git", "init", "--colocate"]);
    }
    this.real = {};
    for (const [program, status] of Object.entries({ git: 128, tmux: 1, ...(vcs === "jj" && { jj: 255 }) })) {
      this.real[program] = this.run("sh", ["-c", `command -v ${program}`]).trim();
      writeFileSync(join(this.root, "bin", program), standIn(program, this.real[program], this.faults, status), {
        mode: 0o755,
      });
    }
    this.env.REAL_GIT = this.real.git;
    this.env.PATH = `${join(this.root, "bin")}:${this.env.PATH}`;
  }

  /** Runs mu beside other things, and never rejects. */
  attempt(...args) {
    const options = { cwd: this.project, env: this.env, timeout: 300_000, killSignal: "SIGKILL" };
    return new Promise((done) => {
      execFile(process.execPath, [MU, ...args], options, (error, stdout, stderr) => {
        writeFileSync(
          join(this.journal, "mu"),
          `$ mu ${args.join(" ").slice(0, 80)}\n${stdout}${stderr}${error?.signal ?? ""}\n`,
          { flag: "a" },
        );
        done({ ok: !error, stdout, output: stdout + stderr });
      });
    });
  }

  git(...args) {
    return this.run(this.real.git, args).split("\n").filter(Boolean);
  }

  /** Gives no lines when there is no server. */
  tmux(...args) {
    try {
      return this.run(this.real.tmux, ["-L", this.env.MU_TMUX_SOCKET, ...args])
        .split("\n")
        .filter(Boolean);
    } catch {
      return [];
    }
  }

  lines(name) {
    const path = join(this.journal, name);
    return existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
  }

  /** Every other living process of the seed's namespace, but for those that are its hosts themselves. */
  processes() {
    const machines = this.machines.flatMap((host) => host.ownPids);
    const pids = readdirSync("/proc")
      .map(Number)
      .filter((pid) => pid > 1 && pid !== process.pid && !machines.includes(pid));
    return pids.flatMap((pid) => {
      try {
        const words = readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0");
        // After a cut that the host did not notice, its sshd waits for an answer. What mu ran under it is listed by itself.
        return words[0] && !words.some((word) => /^sshd|\/sshd$/.test(word)) ? { pid, words } : [];
      } catch {
        return [];
      }
    });
  }

  /** Waits for so many more calls to git, jj and tmux, so that faults fall evenly on mu's work at any load. */
  async letCallsPass(count) {
    const calls = () => statSync(join(this.root, "calls")).size;
    const goal = calls() + count;
    for (let [last, idleSince] = [calls(), Date.now()]; last < goal && Date.now() - idleSince < 2000; await pause(10))
      if (calls() > last) [last, idleSince] = [calls(), Date.now()];
  }

  /** Keeps the disk's files, which would go with the namespace. */
  keep() {
    this.run("cp", ["-a", this.disk, join(this.root, "kept")]);
    for (const { name, home } of this.machines) this.run("cp", ["-a", home, join(this.root, `home-on-${name}`)]);
    return this.root;
  }

  dispose() {
    this.run("umount", ["-l", this.disk]);
    super.dispose();
  }
}
