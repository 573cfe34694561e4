import { join } from "node:path";
import { vi } from "vitest";
import { test as base, IS_FULL } from "../../support/crew";
import { Project } from "../../support/projects";

export const BRANCH = "muster/demo";

export const until = (condition) => vi.waitUntil(condition, { timeout: IS_FULL ? 1_200_000 : 300_000, interval: 500 });

/** A project whose origin is on a forge, and a colleague with a clone of it. */
export class Team {
  constructor(crew, forge) {
    Object.assign(this, { crew, forge, clone: join(crew.root, "mate") });
  }

  async start(kind, files = {}) {
    const { crew, forge } = this;
    await forge.start(crew);
    crew.env.MU_PR_POLL = "0.5";
    for (const [path, text] of Object.entries({ "price.txt": "10\n", ...files })) crew.write(path, text);
    this.project = await new Project(crew, kind).init();
    await crew.sh(`${this.project.isJj ? "jj git" : "git"} remote add origin '${forge.urlOf(forge.repo)}'`);
    await this.project.git("push", "-q", "origin", "main");
    await forge.ready();
    return this;
  }

  /** Lands a task by hand. */
  async land(name, files) {
    await this.project.finish(name, `by-${name}`, files);
    await this.crew.mu(["land", name]);
  }

  async tip(branch = BRANCH) {
    return (await this.crew.git("ls-remote", this.forge.urlOf(this.forge.repo), `refs/heads/${branch}`)).split("\t")[0];
  }

  tipAfter(old) {
    return until(async () => [await this.tip()].find((tip) => tip !== old));
  }

  /** Runs a line in the colleague's clone, on the branch as the forge has it. */
  async asMate(branch, line) {
    const url = this.forge.urlOf(this.forge.repo, "mate");
    const fetch = `git init -q ${this.clone} && cd ${this.clone} && git fetch -q '${url}' '+refs/heads/*:refs/remotes/o/*'`;
    const push = `push() { git push -q "$@" '${url}' HEAD:refs/heads/${branch}; }`;
    return this.crew.sh(`set -e; ${push}; ${fetch}; git checkout -q --detach o/${branch}; ${line}`);
  }

  push(branch, path, text, message = `Change ${path}`) {
    return this.asMate(
      branch,
      `echo '${text}' > ${path}; git add -A; git commit -qm '${message}'; push; git rev-parse HEAD`,
    );
  }

  async taskNames() {
    return (await this.crew.mu("task list")).items.map(({ name }) => name).sort();
  }
}

/** `team(kind, files)` starts a project on a new forge. */
export const testOn = (makeForge) =>
  base.extend({
    team: async ({ bare }, use) => {
      const team = new Team(bare, makeForge());
      await use((kind, files) => team.start(kind, files));
      await team.forge.front.close();
    },
  });
