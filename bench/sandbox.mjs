import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const MU = join(import.meta.dirname, "..", "dist", "mu.cjs");

/** A folder with a home, a state and a tmux socket of its own. */
export class Sandbox {
  // A longer temp folder could overflow a socket's path.
  root = realpathSync(mkdtempSync("/tmp/mu-bench-"));
  project = join(this.root, "project");
  // Bare, since a variable such as NODE_EXTRA_CA_CERTS slows every Node start, which flatters each ratio.
  env = {
    PATH: process.env.PATH,
    HOME: this.root,
    SHELL: "/bin/sh",
    LANG: "C.UTF-8",
    TMUX_TMPDIR: this.root,
    MU_TMUX_SOCKET: "bench",
    MU_STATE_DIR: join(this.root, "state"),
  };

  constructor() {
    mkdirSync(this.project);
  }

  /** Gives what the program prints, and throws if it fails. */
  run(program, args) {
    return execFileSync(program, args, {
      cwd: this.project,
      env: this.env,
      encoding: "utf8",
      stdio: "pipe",
      maxBuffer: Infinity,
    });
  }

  mu(...args) {
    return JSON.parse(this.run(process.execPath, [MU, "--json", ...args]));
  }

  /** Starts mu beside other things. */
  start(...args) {
    return spawn(process.execPath, [MU, ...args], {
      cwd: this.project,
      env: this.env,
      stdio: ["ignore", "pipe", "ignore"],
    });
  }

  /** Commits whatever the project holds. */
  makeRepository() {
    writeFileSync(join(this.root, ".gitconfig"), "[user]\nname = Bench\nemail = bench@example.com\n[gc]\nauto = 0\n");
    this.run("sh", ["-c", "git init -q && git add . && git commit --allow-empty -qm First && git repack -adq"]);
  }

  dispose() {
    spawnSync("tmux", ["-L", this.env.MU_TMUX_SOCKET, "kill-server"], { env: this.env });
    // The panes' programs write as they end, and rmSync's own retries do not read a folder again.
    for (const deadline = Date.now() + 10_000; existsSync(this.root); ) {
      try {
        rmSync(this.root, { recursive: true, force: true });
      } catch (error) {
        if (error.code !== "ENOTEMPTY" || Date.now() > deadline) throw error;
      }
    }
  }
}
