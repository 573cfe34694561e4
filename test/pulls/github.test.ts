import { beforeAll, describe, expect } from "vitest";
import { IS_FULL } from "../support/crew";
import { WITH_JJ, withHistory } from "../support/projects";
import { BY_HAND } from "./support/by-hand";
import { GitHub } from "./support/github";
import { Schemas } from "./support/github-schemas";
import { fetchProgram } from "./support/programs";
import { playStory } from "./support/story";
import { BRANCH, testOn } from "./support/team";

const program = fetchProgram("gh");
let schemas: Schemas;
const test = testOn(() => new GitHub(program, schemas));

describe.skipIf(!program)("with the real gh, on a scripted GitHub", () => {
  beforeAll(() => {
    schemas = new Schemas();
  }, 300_000);

  test.for(["git", ...WITH_JJ].slice(IS_FULL ? 0 : -1))(
    "a plan gets to green in %s, through pages, a rate limit and late checks",
    { timeout: 3_600_000 },
    async (kind, { team }) => {
      const started = await team(kind);
      const { crew, forge } = started;
      const limit = { "content-type": "application/json", "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1" };
      const body = JSON.stringify({ message: "API rate limit exceeded for user ID 1." });
      forge.front.answerOnce(/check-runs/, { status: 403, headers: limit, body });

      const { stderr } = await playStory(started, { withKills: IS_FULL && kind === "git" });

      if (!IS_FULL) expect(stderr).toContain("The rate limit of github.test is used up");
      const { description } = await crew.task("pr_check_test");
      expect(description).toMatch(/cart.txt:7: Noted by the job.*lines left out\]\n.*^error: no total$/ms);
      expect(forge.threads.map(({ list }) => list.length)).toEqual([1, 2]);
      const asked = forge.front.requests.map(({ url, body }) => `${url} ${body}`).join("\n");
      expect(asked).toMatch(/check-runs\S*&page=2/);
      expect(asked).toContain('"after":"2"');
    },
  );

  for (const [name, play] of Object.entries(BY_HAND)) {
    const kinds = play.length > 1 && IS_FULL ? withHistory("jj") : ["git"];
    if (IS_FULL || !name.startsWith("a fork")) test.for(kinds)(`${name} (%s)`, (kind, { team }) => play(team, kind));
  }

  test("a missing log-in is named, a taken branch is not used, and a plan with no drafts still gets its pull request", async ({
    team,
  }) => {
    const started = await team("git");
    const { crew, forge, project } = started;
    await started.land("cart", { "cart.txt": "cart\n" });
    const hosts = crew.read("../home/.config/gh/hosts.yml");
    crew.write("../home/.config/gh/hosts.yml", "");
    expect(await crew.error("pr --forge github")).toMatchObject({
      message: "gh is not logged in to github.test",
      nextSteps: [{ command: "gh auth login --hostname github.test" }],
    });
    crew.write("../home/.config/gh/hosts.yml", hosts);
    expect((await crew.error("pr --base nope")).message).toBe("acme/shop has no branch nope");
    await project.git("push", "-q", "origin", `main^:refs/heads/${BRANCH}`, "main^:refs/heads/next");
    forge.hasDrafts = false;

    expect(await crew.mu("pr --draft --base origin/next")).toMatchObject({
      branch: `${BRANCH}-2`,
      base: "next",
      isDraft: false,
    });
    await crew.mu("pr --base main");
    expect(forge.pulls()).toMatchObject([{ base: "main" }]);

    await project.git("branch", "-f", `${BRANCH}-2`, "main^");
    expect((await crew.error("pr")).message).toContain("mu never force-pushes");
  });
});
