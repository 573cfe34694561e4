import { join, resolve } from "node:path";
import Database from "better-sqlite3";
import { vi } from "vitest";
import { Project } from "../../support/projects";
import { runInResident } from "../../support/residents";
import { toyProgram } from "../../support/toy";

/** The `mu.cjs` of another build to play against. It may be one that has no submissions and no `task fail`. */
export const OTHER_BUILD = process.env.MU_TEST_BUILD;

export const WORKERS = ["a", "b"];

const IS_RESTLESS = `SELECT 1 FROM agents a WHERE name = ? AND closed_at IS NULL
  AND (hook_state = 'prompt' OR EXISTS (SELECT 1 FROM messages
    WHERE workstream_id = a.workstream_id AND recipient = a.name AND state IN ('queued', 'pasted')))`;
const TASKS = "SELECT name, status, owner_name AS ownerName, landing, updated_at AS updatedAt FROM tasks ORDER BY name";
const SUBMISSIONS = `SELECT t.name AS task, number, state, agent_name AS agentName, base, commit_id AS "commit",
  landed_commits AS landedCommits, is_current AS isCurrent FROM submissions JOIN tasks t ON t.id = task_id ORDER BY number`;

/** A project with two live workers. Only the command changes it. Reads go by SQL, which repairs nothing on the way. */
export class Stage {
  workers = {};
  /** All that was done, as lines that a person can repeat. */
  transcript = [];

  constructor(crew, kind) {
    this.crew = crew;
    this.project = new Project(crew, kind);
    this.gitFolder = kind === "jj" ? ".jj/repo/store/git" : ".git";
  }

  async open() {
    await this.project.makeRepository();
    if (this.project.isJj) await this.crew.sh("jj git export");
    await this.startWorkstream();
  }

  async startWorkstream() {
    await this.must("lead", "workstream init demo");
    for (const name of WORKERS) await this.spawn(name);
  }

  async spawn(name) {
    const { command } = toyProgram(this.crew, name, "--hooks");
    const { agent, workspace } = await this.must("lead", `agent spawn ${name} --workspace`, "--command", command);
    this.workers[name] = { pane: agent.paneId, path: workspace.path };
  }

  async kill(name) {
    this.transcript.push(`${name} is killed`);
    await this.crew.tmux("kill-pane", "-t", this.workers[name].pane);
  }

  /** Runs mu as the lead or a worker. A refusal is an answer like any other, but a crash never is. */
  async mu(who, line, ...more) {
    const { repo, env } = this.crew;
    const place =
      who === "lead" ? { cwd: repo, env } : { cwd: this.workers[who].path, env: { ...env, MU_AGENT_NAME: who } };
    const words = ["--json", ...line.split(" "), ...more];
    const { exitCode, stdout, stderr } = await (OTHER_BUILD
      ? runInResident(resolve(OTHER_BUILD), words, place)
      : this.crew.run(words, place));
    const result = stdout ? JSON.parse(stdout) : undefined;
    const remark = result?.action?.summary ?? (exitCode === 0 ? "" : `exit ${exitCode} ${stderr.slice(0, 110)}`);
    this.transcript.push(`${who}: mu ${line}${remark && `  # ${remark}`}`);
    if (![0, 2, 3, 4].includes(exitCode)) throw new Error(`mu ${line} exited ${exitCode}: ${stderr}`);
    return { exitCode, result, stderr };
  }

  async must(who, line, ...more) {
    const { exitCode, result } = await this.mu(who, line, ...more);
    if (exitCode !== 0) throw new Error(`mu ${line} was refused`);
    return result;
  }

  query(sql, ...values) {
    const database = new Database(join(this.crew.state, "muster.db"), { readonly: true });
    try {
      return database.prepare(sql).all(...values);
    } finally {
      database.close();
    }
  }

  /** Waits until a worker has taken all its prompts, so that a seed does not depend on how fast it reads. */
  async letRest(name) {
    await vi.waitUntil(() => this.query(IS_RESTLESS, name).length === 0, { timeout: 60_000, interval: 20 });
  }

  /** Each task by its name, with its submissions. */
  tasks() {
    const listed = this.query(TASKS);
    const rows = OTHER_BUILD ? [] : this.query(SUBMISSIONS);
    return new Map(
      listed.map((task) => [task.name, { ...task, submissions: rows.filter((row) => row.task === task.name) }]),
    );
  }

  reviewSettings() {
    return OTHER_BUILD ? { reviewer: null, protect: "[]" } : this.query("SELECT reviewer, protect FROM workstreams")[0];
  }

  async gitLines(...args) {
    return (await this.crew.git("--git-dir", this.gitFolder, ...args)).split("\n").filter(Boolean);
  }

  filesOnTarget() {
    return this.gitLines("ls-tree", "--name-only", "refs/heads/main");
  }

  /** jj keeps every commit under refs of its own, until it collects them, so those prove nothing. */
  async filesInRefs() {
    const objects = await this.gitLines("rev-list", "--objects", "--exclude=refs/jj/*", "--glob=refs/*");
    return objects.map((line) => line.slice(41));
  }

  holds(worker, file) {
    return this.crew.read(join(this.workers[worker].path, file)) === file;
  }
}
