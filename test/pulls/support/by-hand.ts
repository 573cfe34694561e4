import { expect } from "vitest";
import { Store } from "../../../src/store/store";
import { openDashboard } from "../../dashboard/support";
import { finishRun, SCRIPTED, startRun, writePlan } from "../../support/plans";
import { BRANCH, until } from "./team";

// What a hurried person does, on either forge. Each is given a function that starts the team.

async function opened(start, kind = "git") {
  const team = await start(kind);
  await team.land("cart", { "cart.txt": "cart\n" });
  await team.crew.mu("pr");
  return team;
}

/** As if the time for checks to appear had gone by. */
function age(crew) {
  const store = new Store(`${crew.state}/muster.db`);
  store.run("UPDATE pulls SET head_at = 0");
  store.close();
}

export const BY_HAND = {
  async "two calls at once open one pull request under the template, and a person's words in it stay"(start) {
    const team = await start("git", { ".github/PULL_REQUEST_TEMPLATE.md": "## Why\n\n- [ ] Tested\n" });
    const { crew, forge } = team;
    expect((await crew.error("pr")).message).toContain("nothing to propose");
    const html_url = `https://${forge.host}/${forge.repo}/issues/7`;
    const title = `Ask @mate about ${crew.home}/notes, fixes #3`;
    await crew.mu([
      "task",
      "import",
      crew.write("../issues.json", JSON.stringify([{ number: 7, title, body: "Do", html_url }])),
    ]);
    const asAgent = { cwd: await team.project.workspace("ann"), env: { MU_AGENT_NAME: "ann" } };
    await crew.mu("task claim gh-7", asAgent);
    crew.write(`${asAgent.cwd}/cart.txt`, "cart\n");
    await crew.mu("task close gh-7", asAgent);
    await crew.mu("land");
    await crew.mu("task add later --title Later");

    const both = await Promise.all([crew.mu("pr"), crew.mu("pr")]);

    expect(both.map(({ number, changed }) => `${number} ${changed}`).sort()).toEqual(["1 false", "1 true"]);
    expect(both[0]).toMatchObject({ state: "open", checks: "pending", isDraft: true, added: [], branch: BRANCH });
    const [{ body }, ...others] = await forge.pulls();
    expect(others).toEqual([]);
    expect(body).toMatch(/^## Why\n\n- \[ \] Tested\n.*the work of 1 task is missing.*`later`.*\nCloses #7\n/s);
    expect(body).not.toMatch(/@mate|#3|\/tmp\/|mu task/);

    const edited = body.replace("[ ]", "[x]").replace("### Landed", "Mind the cart.\n### Landed");
    await forge.edit({ body: `${edited}\n\nThanks`.replaceAll("\n", "\r\n") });
    await crew.mu("task reject later");
    age(crew);
    expect(await crew.text("pr")).toMatch(/^Pull request 1 has no checks: http/);
    const [now] = await forge.pulls();
    expect(now.body).toMatch(/\[x\] Tested\n\nMind the cart\.\n\n<!--.*1 dropped.*-->\n\nThanks$/s);
    expect(now.isDraft).toBe(false);
    expect((await crew.mu("state")).pullRequest).toMatchObject({ number: 1, checks: "none", isDraft: false });

    await forge.edit({ body: `${"x".repeat(65_000)}\n<!-- muster:begin -->\n<!-- muster:end 0 -->` });
    await crew.mu("task add more --title More");
    expect(await crew.run("pr")).toMatchObject({ exitCode: 0, stderr: expect.stringContaining("no room") });
  },

  async "a fork proposes to its parent, and a pull request that is closed or merged is left alone"(start) {
    const team = await start("git");
    const { crew, forge } = team;
    await crew.git("remote", "add", "mine", forge.urlOf(await forge.fork()));
    await team.land("cart", { "cart.txt": "cart\n" });
    await team.push("main", "other.txt", "other");
    expect(await crew.mu("pr --remote mine")).toMatchObject({ number: 1, url: expect.stringContaining(forge.repo) });
    expect(await team.tip()).toBe("");
    const pushed = await crew.git("ls-remote", "mine", BRANCH);

    await forge.edit({ state: "closed" });
    await team.land("late", { "late.txt": "late\n" });
    expect(await crew.mu("pr")).toMatchObject({
      state: "closed",
      changed: false,
      stuck: ["It was closed without being merged", `${BRANCH} has 1 commit that never reached it`],
    });
    expect(await crew.git("ls-remote", "mine", BRANCH)).toBe(pushed);
    const plan = writePlan(crew, { more: ["touch more"] });
    expect((await crew.error(["run", plan, "--pr", "--command", "sh"])).message).toContain("is closed");
    await crew.mu("task reject more");

    await forge.edit({ state: "open" });
    const following = finishRun(startRun(crew, "--follow"));
    await until(async () => (await crew.git("ls-remote", "mine", BRANCH)) !== pushed);
    await forge.merge();
    expect(await following).toMatchObject({ exitCode: 0, pullRequest: { state: "merged", stuck: [] } });
    expect(await forge.pulls()).toHaveLength(1);
  },

  async "a force-push is followed if it lost nothing, and else changes nothing"(start, kind) {
    const team = await opened(start, kind);
    const { crew, project } = team;
    await team.push("main", "other.txt", "other");
    await team.asMate(BRANCH, "git rebase -q o/main; push --force");
    await team.land("more", { "more.txt": "more\n" });
    await crew.mu("pr");
    expect(await team.asMate(BRANCH, "git log --format=%s")).toBe("more\ncart\nChange other.txt\nFirst commit");

    const [ours, theirs] = [
      await team.tip(),
      await team.asMate(BRANCH, "git reset -q --hard HEAD^; push --force; git rev-parse HEAD"),
    ];
    const { message, nextSteps } = await crew.error("pr");
    expect(message).toContain("force-pushed");
    expect([await project.git("rev-parse", BRANCH), await team.tip()]).toEqual([ours, theirs]);
    await crew.sh(nextSteps[1].command.replace(" && mu pr", ""));
    await crew.mu("pr");
    expect([await project.git("rev-parse", BRANCH), await team.tip()]).toEqual([theirs, theirs]);
  },

  async "a person's push that conflicts is merged by a task, whose markers never land"(start, kind) {
    const team = await opened(start, kind);
    const { crew, project } = team;
    // The first attempt leaves the markers in, and the second finds what the first wrote.
    const theirs = await team.push(BRANCH, "price.txt", "11", "RUN: test -e tried && echo 13 > price.txt; touch tried");
    await team.land("price", { "price.txt": "12\n" });
    const ours = await project.git("rev-parse", BRANCH);
    expect(await crew.mu("pr")).toMatchObject({ added: ["pr_merge_branch"] });
    expect([(await crew.mu("pr")).added, await team.tip()]).toEqual([[], theirs]);

    expect(await finishRun(startRun(crew))).toMatchObject({ exitCode: 0 });
    await crew.mu("pr");

    expect(await crew.text("task notes pr_merge_branch")).toContain("The merge is not resolved in price.txt");
    expect(await team.asMate(BRANCH, "cat price.txt; git log -1 --format=%P")).toBe(`13\n${ours} ${theirs}`);
    if (project.isJj) expect(await crew.sh("jj log -r 'all()' -T description")).not.toContain("conflicts marked");
  },

  async "a check that uses up its attempts ends the run with 7, through an outage, and no agent can call mu pr"(start) {
    const team = await opened(start);
    const { crew, forge } = team;
    const mend = `RUN: mu pr 2> refusal.txt; echo $? >> refusal.txt`;
    const first = await team.tip();
    await forge.check(first, "test", "failure", `error: no\n${mend}`);
    forge.front.answerOnce(/GET .*\/status/, { status: 502, headers: {}, body: "Bad gateway" });
    const running = finishRun(startRun(crew, "--pr", "--attempts", "1"));
    await forge.check(await team.tipAfter(first), "test", "failure");

    expect(await running).toMatchObject({
      exitCode: 7,
      stderr: expect.stringContaining("answered 502"),
      pullRequest: { checks: "failed", failedChecks: ["test"], stuck: ["The check test still fails after 1 attempt"] },
    });
    expect(await team.asMate(BRANCH, "cat refusal.txt")).toMatch(/was started by a run, so it cannot push.*\n4$/s);
  },

  async "one round opens it, a detached run sees it to green, and the dashboard shows that"(start) {
    const team = await start("git");
    const { crew, forge } = team;
    await team.land("cart", { "cart.txt": "cart\n" });
    expect(await finishRun(startRun(crew, "--once", "--pr"))).toMatchObject({
      exitCode: 0,
      pullRequest: { number: 1 },
    });
    await forge.check(await team.tip(), "test", "pending");

    const { paneId } = await crew.mu(["run", "--pr", "--detach", "--command", SCRIPTED]);
    await forge.check(await team.tip(), "test", "success");

    await expect.poll(() => crew.tmux("capture-pane", "-p", "-S", "-", "-t", paneId)).toContain("Done");
    await (await openDashboard(crew)).shows(/#1 ✓/);
  },

  async "unfinished tasks make a draft that says what is missing"(start) {
    const { crew, forge } = await start("git");
    const plan = writePlan(crew, { cart: ["touch cart"], pay: ["mu task fail pay 'No key for the bank'; false"] });

    expect(await finishRun(startRun(crew, plan, "--pr"))).toMatchObject({
      exitCode: 7,
      pullRequest: { isDraft: true },
    });

    expect(await forge.pulls()).toMatchObject([
      { isDraft: true, body: expect.stringMatching(/Needs a person.*`pay`.*No key/s) },
    ]);
  },
};
