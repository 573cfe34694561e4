import { expect } from "vitest";
import { Hosts } from "../support/hosts/hosts.mjs";
import { eventsOf, finishRun, writePlan } from "../support/plans";
import { startHostWith } from "./support/host";
import { SELECTED_CLIS, test } from "./support/live";

const TASKS = ["a", "b", "c", "d", "e"];

test.runIf(SELECTED_CLIS.includes("pi") && !process.env.MU_TEST_WITHOUT_HOSTS)(
  "one local agent and four on two hosts land a plan, with pi on one of those",
  async ({ live, onTestFinished }) => {
    const hosts = new Hosts();
    onTestFinished(() => hosts.dispose());
    hosts.offerTo(live.env);
    const [big, small] = await Promise.all([startHostWith(live, hosts, "big", "pi"), hosts.start("small")]);
    const scriptOf = (name) => `until test -e ~/go; do sleep 0.1; done; uname -n > ${name}\nRUN: mu task close ${name}`;
    const plan = writePlan(live, Object.fromEntries(TASKS.map((name) => [name, [scriptOf(name)]])));
    const crew = ["--crew", "scripted-agent,pi:2@big,scripted-agent:2@small", "--permissions", "auto"];
    const running = live.run(["run", plan, "--json", ...crew]);
    await expect.poll(() => eventsOf(live, "message.delivered")).toHaveLength(5);

    for (const host of [big, small]) host.write("go", "");
    live.write("../home/go", "");
    const summary = await finishRun(running);

    expect(summary, summary.stderr).toMatchObject({ exitCode: 0, failed: [] });
    expect(summary.landed.toSorted()).toEqual(TASKS);
    const byPi = TASKS.filter((name) => live.read(name) === "big\n");
    expect(
      live
        .prompts()
        .map((prompt) => /^\[Task (\w+)/.exec(prompt)?.[1])
        .sort(),
    ).toEqual(byPi);
    expect([byPi.length, TASKS.filter((name) => live.read(name) === "small\n").length]).toEqual([2, 2]);
    // The count comes from pi's transcripts, which are on the host.
    const used = live.usage().filter(({ side }) => !side);
    expect(summary.tokens).toBe(
      used.reduce((sum, { input, cacheRead, output }) => sum + input + cacheRead + output, 0),
    );
  },
);
