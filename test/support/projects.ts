import { test as base, IS_FULL } from "./crew";

// Most tests of jj repeat one of git, at three times the cost, so `npm test` takes them only when asked.
const HAS_JJ = (IS_FULL || Boolean(process.env.MU_TEST_JJ)) && !process.env.MU_TEST_WITHOUT_JJ;
export const WITH_JJ = HAS_JJ ? ["jj"] : [];

/** For a slow test whose rules are the same for every back end. */
export const WITH_JJ_IF_FULL = IS_FULL ? WITH_JJ : [];

/** git, and jj of the kind that a suite is most about. */
export const withHistory = (jj) => ["git", ...(HAS_JJ ? (IS_FULL ? ["jj", "colocated jj"] : [jj]) : [])];

/** A project of one kind, with the few things that a user does in it done by that kind's own commands. */
export class Project {
  constructor(crew, kind) {
    Object.assign(this, { crew, kind, isJj: kind.endsWith("jj") });
  }

  async init(...settings) {
    await this.makeRepository();
    await this.crew.startWorkstream(...settings);
    return this;
  }

  async makeRepository() {
    const { crew, kind } = this;
    Object.assign(crew.env, { JJ_USER: "Tester", JJ_EMAIL: "tester@example.com" });
    crew.write(".gitignore", ".env\ncache/\n");
    crew.write("README.md", "# Project\n");
    if (kind === "git" || kind === "colocated jj") await crew.makeRepository();
    if (kind === "colocated jj") await crew.sh("jj git init --colocate");
    if (kind === "jj")
      await crew.sh("jj git init --no-colocate && jj commit -m 'First commit' && jj bookmark create main -r @-");
  }

  /** The shell line that commits everything in the folder that it runs in. */
  commitLine(message) {
    return this.isJj ? `jj commit -m '${message}'` : `git add -A && git commit -q --allow-empty -m '${message}'`;
  }

  async commit(cwd, files, message = Object.keys(files).join(" ")) {
    for (const [path, content] of Object.entries(files)) this.crew.write(`${cwd}/${path}`, content);
    await this.crew.sh(this.commitLine(message), { cwd });
  }

  /** A person's own commit to the target. */
  async commitToTarget(files) {
    if (this.kind === "none") for (const [path, content] of Object.entries(files)) this.crew.write(path, content);
    else await this.commit(this.crew.repo, files);
    if (this.isJj) await this.crew.sh("jj bookmark set main -r @-");
  }

  async workspace(name) {
    return (await this.crew.mu(["workspace", "create", name])).workspace.path;
  }

  /** Runs git on the repository, or on the store behind jj. */
  async git(...args) {
    if (this.kind !== "jj") return this.crew.git(...args);
    await this.crew.sh("jj git export --ignore-working-copy");
    return this.crew.git("--git-dir", ".jj/repo/store/git", ...args);
  }

  async subjects() {
    return (await this.git("log", "--format=%s", "main")).split("\n").reverse().slice(1);
  }

  /** Adds a task, and has the agent of a workspace claim it, commit the files and close it. */
  async finish(task, agent, files, ...options) {
    const cwd = await this.workspace(agent);
    const asAgent = { cwd, env: { MU_AGENT_NAME: agent } };
    await this.crew.mu(["task", "add", task, "--title", task, ...options]);
    await this.crew.mu(["task", "claim", task, "--force"], asAgent);
    await this.commit(cwd, files, task);
    await this.crew.mu(["task", "close", task], asAgent);
    return cwd;
  }

  async land(...args) {
    const { exitCode, stdout, stderr } = await this.crew.run(["land", "--json", ...args]);
    if (!stdout) throw new Error(stderr);
    const { items } = JSON.parse(stdout);
    return { exitCode, items, outcomes: items.map(({ name, outcome }) => `${name} ${outcome}`) };
  }

  /** Restores every rescue, newest first, and gives the folders. */
  async restoreAll() {
    const paths = [];
    for (const { id } of (await this.crew.mu("workspace rescued")).items)
      paths.push((await this.crew.mu(`workspace restore ${id}`)).path);
    return paths;
  }
}

export const test = base.extend({
  /** Makes the project, as a function of its kind and its workstream's settings. */
  start: async ({ bare }, use) => use((kind, ...settings) => new Project(bare, kind).init(...settings)),
});
