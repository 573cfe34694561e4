import { afterAll, beforeAll, describe, expect } from "vitest";
import { IS_FULL } from "../support/crew";
import { writePlan } from "../support/plans";
import { WITH_JJ } from "../support/projects";
import { BY_HAND } from "./support/by-hand";
import { Gitea, GiteaServer } from "./support/gitea";
import { fetchProgram } from "./support/programs";
import { playStory } from "./support/story";
import { BRANCH, testOn, until } from "./support/team";

const program = fetchProgram("gitea");
let server: GiteaServer;
const test = testOn(() => new Gitea(server));

describe.skipIf(!program)("on a real Gitea", () => {
  beforeAll(async () => {
    server = new GiteaServer();
    await server.start(program);
  }, 300_000);
  afterAll(() => server.stop());

  test("a plan gets to green in git, though mu is killed at each step", { timeout: 3_600_000 }, async ({ team }) => {
    await playStory(await team("git"), { withKills: true });
  });

  test.for(IS_FULL ? WITH_JJ : [])("a plan gets to green in %s", async (kind, { team }) => {
    await playStory(await team(kind));
  });

  for (const [name, play] of Object.entries(BY_HAND))
    if (IS_FULL || /^(two calls|a fork)/.test(name)) test(name, ({ team }) => play(team));

  test("a failed job of Actions gives its task the failing lines of its log", async ({ team }) => {
    const workflow = `on: { push: { branches: ["muster/*"] } }\nname: CI\njobs: { unit: { runs-on: linux, steps: [{ run: make }] } }\n`;
    const started = await team("git", { ".gitea/workflows/ci.yml": workflow });
    const { crew, forge } = started;
    await started.land("cart", { "cart.txt": "cart\n" });
    await crew.mu("pr");

    const log = ["cart.c:3: error: no total", ...Array(80).fill("compiled")];
    await forge.failJob(log);

    const expectLog = async (options) => {
      const name = await until(async () => (await crew.mu("pr", options)).added[0]);
      expect((await crew.task(name)).description).toMatch(/^cart.c:3: error: no total$.*lines left out/ms);
      await crew.mu(["task", "reject", name]);
    };
    await expectLog();

    // A private repository's log comes through the API, to its owner.
    await forge.as("boss", "PATCH", "", { private: true });
    await started.push(BRANCH, "other.txt", "other");
    await forge.failJob(log);
    await expectLog({ env: { GITEA_TOKEN: await server.tokenOf("boss") } });
  });

  test("the log-in is checked before anything starts, and an ssh remote finds its site by GITEA_URL", async ({
    team,
  }) => {
    const { crew, forge } = await team("git");
    const run = (env) => crew.error(["run", writePlan(crew, { a: ["touch a"] }), "--pr", "--command", "sh"], { env });

    expect((await run({ GITEA_TOKEN: "" })).message).toContain("GITEA_TOKEN is not set");
    expect(await run({ GITEA_TOKEN: "0123456789" })).toMatchObject({
      exitCode: 5,
      message: expect.stringContaining("401"),
    });
    expect((await run({ GITEA_TOKEN: await server.tokenOf("stranger") })).message).toContain("may not push");
    expect(await crew.mu("state")).toMatchObject({ agents: [], workspaces: [] });
    expect(await crew.git("branch")).toBe("* main");

    await crew.git("config", `url.${forge.urlOf(forge.repo, "nobody")}.pushInsteadOf`, forge.urlOf(forge.repo));
    const refused = await run({});
    expect(refused.message).toContain("git could not push to origin");
    expect(JSON.stringify(refused)).not.toContain("not-a-secret");

    // This ssh goes nowhere: it runs git's command on the folder in which Gitea keeps the repository.
    const folder = `${server.folder}/data/gitea-repositories`;
    const ssh = crew.write("../ssh", `#!/bin/sh\nfor last; do :; done; cd ${folder} && eval "$last"\n`, 0o755);
    await crew.git("remote", "set-url", "origin", `git@code.test:${forge.repo}.git`);
    const env = { GIT_SSH_COMMAND: ssh, GIT_SSH_VARIANT: "simple", GITEA_URL: `http://${forge.host}/` };
    await crew.mu("task reject a");
    expect((await crew.error("pr", { env })).message).toBe(
      `${BRANCH} has no commit that main lacks, so there is nothing to propose`,
    );
  });
});
