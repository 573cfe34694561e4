import { join } from "node:path";
import { describe, expect, vi } from "vitest";
import { eventsOf, finishRun, writePlan } from "../support/plans";
import { SELECTED_CLIS, test } from "./support/live";
import { ScriptedModel } from "./support/model/server";

const HOURS = 3600;
const inSeconds = (seconds) => Math.ceil(Date.now() / 1000) + seconds;
/** The CLIs that pass on when a limit resets. */
const TELLS_RESET = ["claude", "codex", "pi", "opencode"];

/** Claude Code tells a reset time, and opens its menu, only to a subscriber. */
function prepare(live, cli) {
  live.prepare(cli);
  if (cli !== "claude") return;
  delete live.env.ANTHROPIC_API_KEY;
  const scopes = ["user:inference", "user:profile"];
  const claudeAiOauth = { accessToken: "dummy", expiresAt: inSeconds(HOURS) * 1000, scopes, subscriptionType: "max" };
  live.write(join(live.home, ".claude/.credentials.json"), JSON.stringify({ claudeAiOauth }));
}

/** With this header OpenCode keeps its turn open until the reset. Without it, it retries for over a minute. */
function limit(live, cli, seconds) {
  const headers = cli === "opencode" ? { "retry-after": seconds } : {};
  live.model.refusal = { kind: "limit", resetsAt: inSeconds(seconds), headers };
  return live.model.refusal.resetsAt * 1000;
}

const troubleOf = (live) =>
  vi.waitUntil(async () => (await live.agent("w")).trouble, { timeout: 200_000, interval: 1000 });
const closing = (name) => `touch ${name} && mu task close ${name}`;
/** With one attempt, a task that used it would never land. */
const AUTO = ["--json", "--permissions", "auto", "--attempts", "1"];

describe.for(SELECTED_CLIS)("%s", (cli) => {
  test("a bad key, a full context and a limit are told apart, and an answer that quotes them is no trouble", async ({
    live,
    onTestFailed,
  }) => {
    let screen = "";
    onTestFailed(() => console.error(screen));
    prepare(live, cli);
    await live.spawn("w", "--cli", cli);
    const refused = async (text) => {
      await live.mu(["agent", "send", "w", text, "--wait"]);
      return troubleOf(live).finally(async () => {
        screen = await live.screen("w");
      });
    };

    for (const kind of ["auth", "context"]) {
      live.model.refusal = { kind, resetsAt: inSeconds(HOURS) };
      expect(await refused(`Meet ${kind}.`)).toMatchObject({ kind, resetsAt: null });
      await live.mu("agent wait w");
      live.model.refusal = undefined;
      await live.mu(["agent", "ask", "w", "SAY: Error: 429 Usage limit reached. Invalid API key. prompt is too long"]);
      await expect.poll(async () => (await live.agent("w")).trouble).toBeNull();
    }

    const resetsAt = limit(live, cli, 3 * HOURS);
    expect(await refused("Meet the limit.")).toMatchObject({ kind: "limit" });
    if (!TELLS_RESET.includes(cli)) return;
    const reported = async () => Date.parse((await live.agent("w")).trouble.resetsAt);
    await expect.poll(reported).toBeGreaterThan(resetsAt - 2000);
    expect(await reported()).toBeLessThan(resetsAt + 60_000);
  });

  const other = SELECTED_CLIS.find((key) => key !== cli);

  test.runIf(other)("at its limit, the plan goes to the fallback with no attempt used", async ({ live, annotate }) => {
    const healthy = new ScriptedModel();
    await healthy.start();
    try {
      prepare(live, cli);
      live.prepare(other, { model: healthy });
      // Three days off, Claude Code opens its menu.
      limit(live, cli, 72 * HOURS);
      const plan = writePlan(live, { a: [closing("a")], b: [closing("b"), { blockedBy: ["a"] }] });

      const summary = await finishRun(live.run(["run", plan, ...AUTO, "--crew", cli, "--fallback", other]));

      expect(summary, summary.stderr).toMatchObject({ exitCode: 0, landed: ["a", "b"] });
      expect(await eventsOf(live, "agent.dialog")).toEqual([]);
      const [[limited], [finished]] = [await eventsOf(live, "account.limited"), await eventsOf(live, "run.finished")];
      await annotate(`${(Date.parse(finished.createdAt) - Date.parse(limited.createdAt)) / 1000} s after the report`);
    } finally {
      healthy.stop();
    }
  });

  // OpenCode waits out so short a limit by itself.
  test.runIf(TELLS_RESET.includes(cli) && cli !== "opencode")(
    "alone, it is sent nothing until the reset, and goes on in its conversation",
    async ({ live }) => {
      prepare(live, cli);
      await live.spawn("w", "--cli", cli, "--workspace", "--permissions", "auto");
      const resetsAt = limit(live, cli, cli === "pi" ? 35 : 20);

      const summary = await finishRun(live.run(["run", writePlan(live, { a: [closing("a")] }), ...AUTO, "-n", "1"]));

      expect(summary, summary.stderr).toMatchObject({ exitCode: 0, landed: ["a"] });
      const sent = await eventsOf(live, "message.delivered");
      expect(sent.map(({ createdAt }) => Date.parse(createdAt) >= resetsAt)).toEqual([false, true]);
      const [limited] = await eventsOf(live, "account.limited");
      expect(limited.data.resetsAt).toBe(new Date(resetsAt).toISOString());
      expect(live.model.refusedAt.filter((at) => at > Date.parse(limited.createdAt))).toEqual([]);
      expect(live.lastRequestWith("may work again").match(/\[Task a, for w\]/g)).toHaveLength(2);
    },
  );

  test("a full context starts a fresh conversation on the saved work", async ({ live }) => {
    prepare(live, cli);
    live.model.refusal = { kind: "context", resetsAt: inSeconds(HOURS) };
    const running = live.run(["run", writePlan(live, { a: [closing("a")] }), ...AUTO, "--crew", cli]);
    await expect.poll(async () => (await eventsOf(live, "task.retried")).length).toBeGreaterThan(0);

    live.model.refusal = undefined;

    expect(await finishRun(running)).toMatchObject({ exitCode: 0, landed: ["a"] });
    expect(live.lastRequestWith("ran out of context").match(/\[Task a, for /g)).toHaveLength(1);
  });
});
