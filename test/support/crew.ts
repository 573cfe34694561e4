import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { test as base, expect, vi } from "vitest";
import { endProcesses, familyOf } from "../../src/base/end-processes";
import { wordsOf } from "../../src/base/shell";

export const ROOT = join(import.meta.dirname, "..", "..");
export const MU = join(ROOT, "dist", "mu.cjs");

/** The suite is sized for CI. This runs the load and property tests at full size, and every test on both kinds of jj. */
export const IS_FULL = Boolean(process.env.MU_TEST_FULL);

/** Sends mu down the code path of macOS, on this machine's own `ps`. `MU_TEST_AS_MACOS=1` does that for every test. */
export const AS_MACOS = { NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, "as-macos.cjs"))}` };

const toWords = (command) => (Array.isArray(command) ? command : wordsOf(command));

/** A git project with a home, a state folder and a tmux socket of its own, driven through the built command. */
export class Crew {
  running = new Set();

  constructor(parent = "/tmp") {
    this.root = realpathSync(mkdtempSync(join(parent, "mu-test-")));
    this.home = join(this.root, "home");
    this.repo = join(this.root, "repo");
    this.state = join(this.root, "state");
    for (const folder of [this.home, this.repo]) mkdirSync(folder);
    this.write(
      "../home/.gitconfig",
      "[user]\nname = Tester\nemail = tester@example.com\n[init]\ndefaultBranch = main\n",
    );
    this.env = {
      PATH: process.env.PATH,
      HOME: this.home,
      SHELL: "/bin/sh",
      LANG: "C.UTF-8",
      TMUX_TMPDIR: this.root,
      MU_TMUX_SOCKET: "test",
      MU_STATE_DIR: this.state,
      ...(process.env.MU_TEST_AS_MACOS && AS_MACOS),
    };
  }

  /** Starts any program in the project. It never rejects, and is ended with the test. */
  exec(program, args, { env, ...options } = {}) {
    const child = execa(program, args, {
      cwd: this.repo,
      env: { ...this.env, ...env },
      extendEnv: false,
      reject: false,
      ...("input" in options ? {} : { stdin: "ignore" }),
      ...options,
    });
    this.running.add(child);
    return child;
  }

  async succeed(program, args, options) {
    const { exitCode, stdout, stderr } = await this.exec(program, args, options);
    expect(exitCode, `${[program, ...args].join(" ").slice(0, 300)}\n${stdout}\n${stderr}`).toBe(0);
    return stdout;
  }

  /** Starts mu with a list of words, or a line that is split as a shell would. Await it for its exit code and output. */
  run(command, options) {
    return this.exec(process.execPath, [MU, ...toWords(command)], options);
  }

  /** The text that mu prints. It must exit 0. */
  text(command, options) {
    return this.succeed(process.execPath, [MU, ...toWords(command)], options);
  }

  /** The JSON that mu prints. It must exit 0. */
  async mu(command, options) {
    return JSON.parse(await this.text(["--json", ...toWords(command)], options));
  }

  /** The JSON error that mu prints. It must fail. */
  async error(command, options) {
    const { exitCode, stdout, stderr } = await this.run(["--json", ...toWords(command)], options);
    expect(exitCode, stdout).not.toBe(0);
    const error = JSON.parse(stderr.split("\n").at(-1));
    expect(error.exitCode).toBe(exitCode);
    return error;
  }

  tmux(...args) {
    return this.succeed("tmux", ["-u", "-L", "test", ...args]);
  }

  git(...args) {
    return this.succeed("git", args);
  }

  sh(line, options) {
    return this.succeed("/bin/sh", ["-c", line], options);
  }

  /** Writes a file, by a path from the project or an absolute one, and gives its absolute path. */
  write(path, content, mode = 0o644) {
    const file = path.startsWith("/") ? path : join(this.repo, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content, { mode });
    return file;
  }

  /** A file's text, or undefined when it is not there. */
  read(path) {
    try {
      return readFileSync(path.startsWith("/") ? path : join(this.repo, path), "utf8");
    } catch {
      return undefined;
    }
  }

  async makeRepository() {
    this.write("README.md", "# Project\n");
    await this.sh("git init -q && git add . && git commit -qm 'First commit'");
  }

  /** Spawns an agent, by default a shell. */
  async spawn(name, ...args) {
    const program = args.includes("--command") || args.includes("--cli") ? [] : ["--command", "sh"];
    const { agent, workspace } = await this.mu(["agent", "spawn", name, ...program, ...args]);
    return { ...agent, workspace };
  }

  async task(name) {
    return (await this.mu(["task", "show", name])).task;
  }

  async agent(name) {
    return (await this.mu(["agent", "show", name])).agent;
  }

  async status(name) {
    return (await this.agent(name)).status;
  }

  async screen(name) {
    return (await this.mu(["agent", "read", name])).scrollback;
  }

  /** Ends the tmux server, and returns once it has gone. */
  async killServer() {
    await this.tmux("kill-server");
    const hasGone = async () => /no server running/.test((await this.exec("tmux", ["-L", "test", "ls"])).stderr);
    // The shared `expect.poll` fails once any of the tests that run side by side has ended.
    await vi.waitUntil(hasGone, { timeout: 60_000 });
  }

  async dispose() {
    for (const child of this.running) child.kill("SIGKILL");
    const sockets = join(this.root, `tmux-${process.getuid()}`);
    for (const name of readdirSync(this.root).includes(`tmux-${process.getuid()}`) ? readdirSync(sockets) : []) {
      const tmux = (...args) => this.exec("tmux", ["-S", join(sockets, name), ...args], { cwd: "/" });
      const pids = (await tmux("list-panes", "-a", "-F", "#{?pane_dead,,#{pane_pid}}")).stdout
        .split("\n")
        .filter(Boolean);
      const processes = pids.flatMap((pid) => familyOf(Number(pid)));
      // The server's own jobs, such as a courier, must not write to the state folder while it is removed.
      const server = Number((await tmux("display", "-p", "#{pid}")).stdout);
      if (server) processes.push(...familyOf(server).filter(({ pid }) => pid !== server));
      await tmux("kill-server");
      await endProcesses(processes);
    }
    rmSync(this.root, { recursive: true, force: true, maxRetries: 10 });
  }
}

export const test = base.extend({
  parentFolder: "/tmp",
  /** An empty folder: no repository and no workstream. */
  bare: async ({ parentFolder }, use) => {
    const crew = new Crew(parentFolder);
    await use(crew);
    await crew.dispose();
  },
  /** A repository with one commit, and the workstream `demo`. */
  crew: async ({ bare }, use) => {
    await bare.makeRepository();
    await bare.mu("workstream init demo");
    await use(bare);
  },
});
