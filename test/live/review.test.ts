import { expect } from "vitest";
import { finishRun, writePlan } from "../support/plans";
import { SELECTED_CLIS, test } from "./support/live";

const PAIR = ["pi", "claude"];

test.runIf(PAIR.every((cli) => SELECTED_CLIS.includes(cli)))(
  "Claude Code sends pi's work back once, and the second submission lands",
  async ({ live }) => {
    for (const cli of PAIR) live.prepare(cli);
    const verdict =
      'if [ "$(grep -c . page)" = 2 ]; then mu task approve page; else mu task revise page "It has only $(grep -c . page) line"; fi';
    // The author's words are put together by its shell, so that the task's own text does not hold them.
    const plan = writePlan(live, {
      page: [`echo "private-$((6 * 7))" && echo line >> page && mu task close page\nREVIEW: ${verdict}`],
    });

    const summary = await finishRun(
      live.run(["run", plan, "--json", "--cli", "pi", "--reviewer", "claude", "--permissions", "auto"]),
    );

    expect(summary, summary.stderr).toMatchObject({ exitCode: 0, landed: ["page"] });
    expect(live.read("page")).toBe("line\nline\n");
    expect((await live.mu("task show page")).submissions).toMatchObject([
      { state: "failed", agentName: "worker-1", reviews: [{ reviewer: "reviewer-1", verdict: "sent_back" }] },
      { state: "landed", reviews: [{ verdict: "approved" }] },
    ]);
    const briefs = live.prompts().filter((prompt) => prompt.includes("[Task page"));
    expect(briefs.map((brief) => brief.includes("It has only 1 line"))).toEqual([false, true]);
    const secondReview = live.lastRequestWith("[Review of task page, submission 2");
    expect(secondReview).toContain("on submission 1: It has only 1 line");
    expect(secondReview).not.toContain("[Review of task page, submission 1");
    expect(secondReview).not.toContain("private-42");
    expect(live.lastRequestWith("[Task page")).toContain("private-42");
    expect(JSON.parse(secondReview).tools.map(({ name }) => name)).not.toContain("Edit");
    const { reviews, total } = await live.mu("stats");
    expect(reviews).toMatchObject({ count: 2, sentBack: 1 });
    expect(reviews.tokens.total).toBeGreaterThan(0);
    expect(reviews.tokens.total).toBeLessThan(total.tokens.total);
  },
);
