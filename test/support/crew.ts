import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { test as base, expect, vi } from "vitest";
import { endProcesses } from "../../src/base/end-processes";
import { listProcesses, withDescendants } from "../../src/base/process-table";
import { wordsOf } from "../../src/base/shell";
import { Store } from "../../src/store/store";
import { AgentCalls } from "./agent-calls";
import { runInResident } from "./residents";

export const ROOT = join(import.meta.dirname, "..", "..");
export const MU = join(ROOT, "dist", "mu.cjs");

/** The suite is sized for CI. This runs the load and property tests at full size, and every test on both kinds of jj. */
export const IS_FULL = Boolean(process.env.MU_TEST_FULL);

/** Sends mu down the code path of macOS, on this machine's own `ps`. `MU_TEST_AS_MACOS=1` does that for every test. */
export const AS_MACOS = { NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, "as-macos.cjs"))}` };

const ALWAYS_STARTS_NODE = IS_FULL || Boolean(process.env.MU_TEST_REAL_PROCESSES);

const PARENT_FOLDER = process.env.MU_TEST_FOLDER ?? "/tmp";

/** The launcher answers for the version itself, and the demo and the MCP server take over their process. */
function needsOwnProcess(words, { cwd, env, input, ...others }) {
  const verb = words.find((word) => word !== "--json");
  const isSpecial = ["--version", "-V", "demo", "mcp"].includes(verb) || Object.keys(others).length > 0;
  return ALWAYS_STARTS_NODE || isSpecial || Boolean(env.NODE_OPTIONS) || !existsSync(cwd);
}

async function outputOf(running, words) {
  const { exitCode, stdout, stderr } = await running;
  expect(exitCode, `${words.join(" ").slice(0, 300)}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}

let emptyDatabase: Buffer | undefined;

const toWords = (command) => (Array.isArray(command) ? command : wordsOf(command));

/** A git project with a home, a state folder and a tmux socket of its own, driven through the built command. */
export class Crew {
  running = new Set();

  constructor(parent = PARENT_FOLDER) {
    this.root = realpathSync(mkdtempSync(join(parent, "mu-test-")));
    this.home = join(this.root, "home");
    this.repo = join(this.root, "repo");
    this.state = join(this.root, "state");
    for (const folder of [this.home, this.repo]) mkdirSync(folder);
    this.write(
      "../home/.gitconfig",
      "[user]\nname = Tester\nemail = tester@example.com\n[init]\ndefaultBranch = main\n[maintenance]\nauto = false\n",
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

  succeed(program, args, options) {
    return outputOf(this.exec(program, args, options), [program, ...args]);
  }

  /**
   * Starts mu with a list of words, or a line that is split as a shell would. Await it for its exit code and output.
   * It runs in a resident process, unless it has an option other than `cwd`, `env` and `input`.
   */
  run(command, options) {
    const words = toWords(command);
    const call = { cwd: this.repo, ...options, env: { ...this.env, ...options?.env } };
    if (needsOwnProcess(words, call)) return this.exec(process.execPath, [MU, ...words], options);
    this.agentCalls ??= new AgentCalls();
    const running = runInResident(MU, words, { ...call, node: this.agentCalls.node });
    this.running.add(running);
    return running;
  }

  /** The text that mu prints. It must exit 0. */
  text(command, options) {
    return outputOf(this.run(command, options), ["mu", ...toWords(command)]);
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

  /** Starts the workstream `demo`. Making the tables is the dearest part of that, so it is done once and copied. */
  async startWorkstream(...settings) {
    const database = join(this.state, "muster.db");
    if (!ALWAYS_STARTS_NODE && !existsSync(this.state)) {
      mkdirSync(this.state, { mode: 0o700 });
      if (emptyDatabase) writeFileSync(database, emptyDatabase, { mode: 0o600 });
      else new Store(database).close();
      emptyDatabase ??= readFileSync(database);
    }
    await this.mu(["workstream", "init", "demo", ...settings]);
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
      const questions = ["display", "-p", "#{pid}", ";", "list-panes", "-a", "-F", "#{?pane_dead,,#{pane_pid}}"];
      const listing = await this.exec("tmux", ["-S", join(sockets, name), ...questions], { cwd: "/" });
      const [server, ...panes] = listing.stdout.split("\n").filter(Boolean).map(Number);
      if (!server) continue;
      // The server's own jobs, such as a courier, must not write to the state folder while it is removed.
      const table = listProcesses();
      const roots = table.filter(({ pid, session }) => pid === server || [server, ...panes].includes(session));
      await endProcesses(withDescendants(roots, table));
    }
    await this.agentCalls?.close();
    rmSync(this.root, { recursive: true, force: true, maxRetries: 10 });
  }
}

export const test = base.extend({
  parentFolder: PARENT_FOLDER,
  /** An empty folder: no repository and no workstream. */
  bare: async ({ parentFolder }, use) => {
    const crew = new Crew(parentFolder);
    await use(crew);
    await crew.dispose();
  },
  /** A repository with one commit, and the workstream `demo`. */
  crew: async ({ bare }, use) => {
    await bare.makeRepository();
    await bare.startWorkstream();
    await use(bare);
  },
});
