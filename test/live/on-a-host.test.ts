import { describe, expect } from "vitest";
import { LACKS_SANDBOX } from "../sandbox/support";
import { eventsOf, finishRun, writePlan } from "../support/plans";
import { startHostWith, test } from "./support/host";
import { SELECTED_CLIS } from "./support/live";

// Starting a CLI costs more than most checks, so one agent goes through many.

const HOUR_SECONDS = 3600;
const inSeconds = (seconds) => Math.ceil(Date.now() / 1000) + seconds;
const TELLS_RESET = ["claude", "codex", "pi", "opencode"];

const EXTRAS = {
  // It tells a reset time only to a subscriber.
  claude: {
    env: { ANTHROPIC_API_KEY: undefined },
    files: {
      ".claude/.credentials.json": {
        claudeAiOauth: {
          accessToken: "dummy",
          expiresAt: inSeconds(24 * HOUR_SECONDS) * 1000,
          scopes: ["user:inference", "user:profile"],
          subscriptionType: "max",
        },
      },
    },
  },
  // It has no permission prompts but those that an extension adds.
  pi: {
    files: {
      ".pi/agent/extensions/confirm.js": `export default (pi) => pi.on("tool_call", async ({ input }, { ui }) =>
        void (input.command.startsWith("touch") && (await ui.confirm("Run this command?", input.command))));`,
    },
  },
};

const LONG = Array.from({ length: 800 }, (_, index) => `Line ${index} of a very long brief, with words.`).join("\n");

const send = (live, text) => live.mu(["agent", "send", "w", "-", "--wait"], { input: text });
const ask = (live, text) => live.text(["agent", "ask", "w", text]);
const wait = async (live) => (await live.mu("agent wait w --timeout 120")).firing.status;

/** Gives the first one's workspace. One yes serves both. */
async function spawnTwo(live, cli) {
  // pi asks only where the project has something for it to load, and OpenCode never does.
  live.write(".pi/extensions/own.js", "export default () => {};");
  await live.sh("git add . && git commit -qm Extension");
  const names = cli === "opencode" ? ["w"] : ["w", "other"];
  const agents = await Promise.all(names.map((name) => live.spawn(name, "--cli", cli, "--host", "big", "--workspace")));
  if (cli !== "opencode") {
    for (const agent of agents) expect(agent.dialog).toMatchObject({ kind: "trust" });
    await live.mu("agent approve w");
  }
  for (const name of names) await expect.poll(() => live.status(name)).toBe("needs_input");
  if (cli !== "opencode") await live.mu("agent close other");
  return agents[0].workspace.path;
}

async function doesTask(live, host, cli, workspace) {
  // Codex asks only to leave its own sandbox. Inside that, the commit and the call must both work.
  const [escalate, commit] = cli === "codex" ? ["ESCALATE ", "git add . && git commit -qm Made && "] : ["", ""];
  const script = `RUN: ${escalate}touch made.txt\nRUN: ${commit}mu task close build\nSAY: Built.`;
  await live.mu(["task", "add", "--title", "Build", "--description", script]);
  await live.mu("dispatch build --to w");
  for (const gist of ["touch made.txt", ...(cli === "copilot" ? ["mu task close build"] : [])]) {
    expect(await wait(live)).toBe("needs_permission");
    expect((await live.agent("w")).dialog).toMatchObject({ kind: "permission", gist });
    expect(host.sh(`ls ${workspace}`).includes("made.txt")).toBe(gist !== "touch made.txt");
    await live.mu("agent approve w");
  }
  expect(await wait(live)).toBe("needs_input");
  expect(await live.task("build")).toMatchObject({ status: "CLOSED" });
}

async function endsTurnWhileCut(live, host) {
  const asking = live.run(["agent", "ask", "w", "SLOW: 4\nSAY: Said while cut."]);
  const answers = () => live.usage().filter(({ side }) => !side).length;
  const before = answers();
  await expect.poll(() => live.prompts().at(-1)).toContain("Said while cut.");
  await host.cut();
  await expect.poll(answers).toBe(before + 1);
  expect(await live.mu(["agent", "send", "w", "SAY: Said afterwards."])).toMatchObject({ outcome: "queued" });
  await host.restore();

  expect(await asking).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/Said while cut\.$/) });
  await expect.poll(() => live.prompts().at(-1)).toContain("Said afterwards.");
  expect(await wait(live)).toBe("needs_input");
  expect((await live.mu("agent outbox")).items).toEqual([]);
}

async function meetsLimit(live, cli) {
  const seconds = 3 * HOUR_SECONDS;
  const resetsAt = inSeconds(seconds);
  live.model.refusal = { kind: "limit", resetsAt, headers: cli === "opencode" ? { "retry-after": seconds } : {} };
  await send(live, "Meet the limit.");
  const trouble = async () => (await live.agent("w")).trouble;
  await expect.poll(trouble, { timeout: 200_000, interval: 1000 }).toMatchObject({ kind: "limit" });
  if (!TELLS_RESET.includes(cli)) return;
  await expect
    .poll(async () => Math.abs(Date.parse((await trouble()).resetsAt) - resetsAt * 1000))
    .toBeLessThan(60_000);
}

describe.for(SELECTED_CLIS)("%s on a host", { timeout: 600_000 }, (cli) => {
  test("is an agent like any other", async ({ live, hosts }) => {
    const host = await startHostWith(live, hosts, "big", cli, EXTRAS[cli]);
    const workspace = await spawnTwo(live, cli);

    expect(await send(live, LONG)).toMatchObject({ outcome: "delivered" });
    expect(await ask(live, "SAY: The first answer.")).toBe("The first answer.");
    expect(live.prompts()[0].match(/Line \d+ of/g)).toHaveLength(800);
    await wait(live);
    await doesTask(live, host, cli, workspace);
    await live.mu("land build");
    expect(live.read("made.txt")).toBe("");
    await endsTurnWhileCut(live, host);

    const used = () => live.usage().filter(({ side }) => !side);
    const least = used().reduce((sum, { input, cacheRead, output }) => sum + input + cacheRead + output, 0);
    const counted = async () => (await live.mu("stats")).total.tokens?.total ?? 0;
    await expect.poll(counted).toBeGreaterThanOrEqual(least);

    expect(await send(live, "SLOW: 600")).toMatchObject({ outcome: "delivered" });
    await expect.poll(() => live.prompts().at(-1)).toContain("SLOW: 600");
    expect(await live.mu("agent interrupt w")).toMatchObject({ changed: true });
    expect(await wait(live)).toBe("needs_input");

    expect((await live.mu("agent restart w")).conversation).toBe("resumed");
    expect(await ask(live, "SAY: Back again.")).toBe("Back again.");
    expect(live.lastRequestWith("Back again.")).toContain("Said afterwards.");
    const story = /The first answer\.[\s\S]*touch made\.txt[\s\S]*Built\.[\s\S]*Back again\./;
    expect(await live.text("transcript w")).toMatch(story);

    await meetsLimit(live, cli);
    await live.mu("agent close w");
    await host.cut();
    expect(await live.text("transcript w")).toMatch(story);
    expect((await live.mu("transcript build")).conversations).toMatchObject([{ cli, source: "cli" }]);
    expect(await counted()).toBeGreaterThan(least);
  });

  test("approves work as a read-only reviewer", async ({ live, hosts }) => {
    await startHostWith(live, hosts, "big", cli);
    const plan = writePlan(live, { page: ["echo line > page && mu task close page\nREVIEW: mu task approve page"] });
    const crew = ["--command", "scripted-agent", "--reviewer", `${cli}@big`, "--permissions", "auto"];
    const running = live.run(["run", plan, "--json", ...crew]);
    if (!["opencode", "pi"].includes(cli)) {
      await expect.poll(() => eventsOf(live, "agent.dialog")).toHaveLength(1);
      await live.mu("agent approve reviewer-1");
    }

    const summary = await finishRun(running);

    expect(summary, summary.stderr).toMatchObject({ exitCode: 0, landed: ["page"] });
    const reviews = [{ reviewer: "reviewer-1", verdict: "approved" }];
    expect((await live.mu("task show page")).submissions).toMatchObject([{ reviews }]);
  });

  test.skipIf(LACKS_SANDBOX)("lands work from the sandbox, and is resumed there", async ({ live, hosts }) => {
    const host = await startHostWith(live, hosts, "big", cli, { programs: ["bwrap"] });
    await live.mu("task add --title Build");
    const options = ["--host", "big", "--workspace", "--permissions", "auto", "--sandbox", "on"];
    await live.spawn("w", "--cli", cli, ...options);
    await expect.poll(() => live.status("w")).not.toBe("spawning");
    if ((await live.agent("w")).dialog) await live.mu("agent approve w");

    const work = "touch ~/stray; echo work > work.txt && mu task claim build && mu task close build";
    expect(await ask(live, `RUN: ${work}\nSAY: It is done.`)).toBe("It is done.");
    await live.mu("land build");
    expect((await live.mu("agent restart w")).conversation).toBe("resumed");
    expect(await ask(live, "SAY: Back again.")).toBe("Back again.");
    await live.mu("agent close w");

    expect([live.read("work.txt"), host.read("stray")]).toEqual(["work\n", undefined]);
    expect(live.lastRequestWith("Back again.")).toContain("It is done.");
    expect(await live.text("transcript w --agent")).toMatch(/It is done\.[\s\S]*Back again\./);
  });
});
