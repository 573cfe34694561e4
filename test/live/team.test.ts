import { describe, expect } from "vitest";
import { IS_SANDBOXED, SELECTED_CLIS, test } from "./support/live";

const has = (...clis) => clis.every((cli) => SELECTED_CLIS.includes(cli));
const turns = (live) => live.usage().filter(({ side }) => !side);

const INSTRUCTIONS = 'You review for "walruses", in $HOME and `pwd`.\nMind @types/node, @README.md and C:\\new too.';
const DEFINITION = `---
name: code-reviewer
description: Use this agent after a change. Examples: <example>user: "Review it"</example>
tools: Read, Grep, Bash, NotebookRead
model: sonnet
color: green
---

${INSTRUCTIONS}
`;

// Codex edits through its shell, so its sandbox is what stops it.
const EDITING = /^(edit|write|notebook_?edit|create|replace|write_file|apply_patch)$/i;
const OF_THE_REVIEWER = {
  claude: ["Bash", "DeferredToolPlaceholder", "Grep", "Read"],
  pi: ["bash", "grep", "read"],
  gemini: [
    "enter_plan_mode",
    "grep_search",
    "list_background_processes",
    "read_background_output",
    "read_file",
    "run_shell_command",
    "update_topic",
  ],
  copilot: ["bash", "grep", "list_bash", "read_bash", "stop_bash", "view"],
  opencode: ["bash", "grep", "read"],
  qwen: [
    "artifact",
    "display_image",
    "enter_plan_mode",
    "exit_plan_mode",
    "get_goal",
    "grep_search",
    "list_agents",
    "propose_goal",
    "read_file",
    "run_shell_command",
    "tool_call",
    "tool_search",
    "update_goal",
  ],
};

describe.for(SELECTED_CLIS)("%s", (cli) => {
  test("a read-only agent closes a task, nothing of it lands, and stats are the model's", async ({ live }) => {
    live.prepare(cli);
    // What the user allows elsewhere does not widen the role.
    const config = `${live.home}/.codex/config.toml`;
    if (cli === "codex") live.write(config, `sandbox_mode = "danger-full-access"\n${live.read(config)}`);
    await live.mu("task add review --title Review");
    await live.mu("task add fix --title Fix --blocked-by review");
    const { workspace } = await live.spawn(
      "w",
      "--cli",
      cli,
      "--workspace",
      "--role",
      "read-only",
      "--permissions",
      "auto",
    );
    const steps = [
      "mu task claim review",
      "cp README.md made.txt && git add . && git commit -qm Made",
      "mu task note review 'Looks fine'",
      "mu task close review",
    ];

    await live.mu(["agent", "ask", "w", steps.map((step) => `RUN: ${step}`).join("\n")]);

    const { task, notes } = await live.mu("task show review");
    expect(task).toMatchObject({ status: "CLOSED", landing: null });
    expect(notes).toContainEqual(expect.objectContaining({ author: "w", content: "Looks fine" }));
    expect(turns(live).flatMap(({ tools }) => tools.filter((tool) => EDITING.test(tool)))).toEqual([]);
    expect(live.read(`${workspace.path}/made.txt`)).toBe(cli === "codex" || IS_SANDBOXED ? undefined : "# Project\n");
    await live.run("land --all");
    await live.run("land w");
    expect(await live.git("log", "--format=%s", "--name-only")).toBe("First commit\n\nREADME.md");
    await live.spawn("next", "--workspace");
    await live.mu("dispatch --to next");
    expect(await live.task("fix")).toMatchObject({ status: "IN_PROGRESS", ownerName: "next" });

    const sum = (field) => turns(live).reduce((total, turn) => total + turn[field], 0);
    expect(turns(live)).toHaveLength(5);
    await expect
      .poll(async () => (await live.mu("stats")).agents.find(({ name }) => name === "w").tokens)
      .toMatchObject({ input: sum("input"), output: sum("output"), cached: sum("cacheRead") });
  });

  test("a Claude Code agent definition gives it instructions and tools, and it talks unasked", async ({ live }) => {
    live.prepare(cli);
    live.write(".claude/agents/reviewer.md", DEFINITION);
    await live.mu("task add review --title Review --needs-plan");

    const { stderr } = await live.run(`agent spawn w --cli ${cli} --role code-reviewer`);
    // Copilot CLI asks before any of mu's commands.
    const steps = ["task claim review", "task plan review 'Read it'", "agent send lead hello", "inbox", "memory list"];
    const script = cli === "copilot" ? [] : [...steps.map((step) => `RUN: mu ${step}`), "RUN: mu ask Why --timeout 1"];
    await live.mu(["agent", "ask", "w", [...script, "SAY: Reviewed."].join("\n")]);

    const request = live.lastRequestWith("SAY: Reviewed.");
    for (const line of INSTRUCTIONS.split("\n")) expect(request).toContain(JSON.stringify(line).slice(1, -1));
    if (cli === "codex") expect(stderr).toContain("Codex takes no list of tools");
    else expect(turns(live).at(-1).tools.toSorted()).toEqual(OF_THE_REVIEWER[cli]);
    if (cli !== "codex" && cli !== "claude")
      expect(stderr).toContain("no match for these tools of its role: NotebookRead");
    if (cli !== "copilot") expect(await live.text("inbox")).toMatch(/Read it.*hello.*Why/s);
  });
});

test.runIf(has("codex"))("a sandboxed Codex worker gets the lead's reply in its shell tool", async ({ live }) => {
  live.prepare("codex");
  await live.spawn("w", "--cli", "codex", "--workspace");
  await live.mu(["agent", "send", "w", "RUN: mu ask 'Which port?'"]);

  const [question] = (await live.mu("inbox --wait")).items;
  await live.mu(["reply", String(question.id), "Use port 8123"]);

  await live.mu("agent wait w --timeout 120");
  const { input } = JSON.parse(live.lastRequestWith("Use port 8123"));
  expect(input.at(-1)).toMatchObject({
    type: "function_call_output",
    output: expect.stringContaining("Use port 8123"),
  });
  expect(live.prompts()).toHaveLength(1);
});

test.runIf(has("pi", "claude"))(
  "a pi worker's message reaches a busy Claude Code once, after its turn",
  async ({ live }) => {
    for (const cli of ["pi", "claude"]) live.prepare(cli);
    await Promise.all([live.spawn("busy", "--cli", "claude", "--permissions", "auto"), live.spawn("w", "--cli", "pi")]);
    await live.mu(["agent", "send", "busy", "RUN: until test -e go; do sleep 0.1; done"]);

    await live.mu(["agent", "ask", "w", "RUN: mu agent send busy 'The schema has changed'"]);
    expect((await live.mu("agent outbox busy")).items).toHaveLength(1);
    live.write("go", "");

    await live.mu("agent wait busy --timeout 120");
    expect(turns(live).filter(({ protocol }) => protocol === "anthropic")).toMatchObject([
      { prompt: expect.stringContaining("until test"), toolResults: 0 },
      { prompt: expect.stringContaining("until test"), toolResults: 1 },
      { prompt: expect.stringMatching(/^\[Message from w\]\s+The schema has changed$/), toolResults: 0 },
    ]);
  },
);

test.runIf(has("pi"))("a pi lead is taught mu, and is told of a finished task", async ({ live }) => {
  live.prepare("pi");
  live.write(`${live.home}/.pi/agent/APPEND_SYSTEM.md`, "The user likes otters.");
  await live.mu(["lead", "RUN: mu task add build --title Build", "--cli", "pi"]);
  await live.spawn("w");
  await expect.poll(() => turns(live)).toHaveLength(2);

  await live.mu(["agent", "send", "w", "mu task claim build && mu task close build"]);

  await expect
    .poll(() => live.prompts())
    .toEqual([expect.any(String), expect.stringMatching(/closed.*build|build.*closed/is)]);
  expect(live.lastRequestWith("Build")).toMatch(/The user likes otters.*You lead a crew/);
});
