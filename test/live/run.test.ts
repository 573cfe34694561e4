import { expect } from "vitest";
import { eventsOf, filesOfTwelve, finishRun, TWELVE, writePlan } from "../support/plans";
import { SELECTED_CLIS, test } from "./support/live";

const MIXED = ["pi", "claude", "codex"];

test.runIf(MIXED.every((cli) => SELECTED_CLIS.includes(cli)))(
  "a mixed crew lands twelve tasks, each once and on top of its blockers",
  async ({ live }) => {
    for (const cli of MIXED) live.prepare(cli);
    const closing = ([id, [script, more]]) => [
      id,
      [`${script} && git add . && git commit -qm ${id}\nRUN: mu task close ${id}`, more],
    ];
    const plan = writePlan(live, Object.fromEntries(Object.entries(TWELVE).map(closing)));
    const gate = 'for file in t*; do test -s "$file" || exit; done';

    const summary = await finishRun(
      live.run(["run", plan, "--json", "--crew", MIXED.join(), "--permissions", "auto", "--gate", gate]),
    );

    expect(summary, summary.stderr).toMatchObject({ exitCode: 0, failed: [] });
    expect(Object.keys(TWELVE).map((name) => live.read(name))).toEqual(filesOfTwelve());
    expect((await live.git("log", "--format=%s")).split("\n").slice(0, -1).sort()).toEqual(Object.keys(TWELVE).sort());
    await live.sh(gate);
    expect(live.prompts()).toHaveLength(12);
    expect(new Set(live.usage().map(({ protocol }) => protocol)).size).toBe(3);
    const used = live.usage().filter(({ side }) => !side);
    expect(summary.tokens).toBe(
      used.reduce((sum, { input, cacheRead, output }) => sum + input + cacheRead + output, 0),
    );
  },
);

test.runIf(SELECTED_CLIS.includes("pi"))(
  "an API error is waited out with no attempt used, and --max-tokens stops new work",
  async ({ live }) => {
    live.prepare("pi");
    const plan = writePlan(live, { a: ["true\nFAIL: 400"], b: ["mu task close b", { blockedBy: ["a"] }] });
    const running = live.run(["run", plan, "--json", "--cli", "pi", "--attempts", "1", "--max-tokens", "1"]);
    await expect.poll(async () => (await eventsOf(live, "task.retried")).length).toBeGreaterThan(0);

    await live.mu(["task", "update", "a", "-d", "RUN: touch a && mu task close a"]);

    expect(await finishRun(running)).toMatchObject({ exitCode: 7, landed: ["a"], failed: [], isOverBudget: true });
    expect((await live.task("b")).status).toBe("OPEN");
  },
);
