import { describe, expect } from "vitest";
import { SELECTED_CLIS, test } from "./support/live";

// One suite for every CLI. What reached the model is judged by the model's own log, and never by mu's word.

// pi has no permission prompts but those that an extension adds.
const PI_CONFIRM = `export default (pi) => pi.on("tool_call", async (event, { ui }) =>
  (await ui.confirm("Run this command?", event.input.command)) ? undefined : { block: true, reason: "Denied" });`;

// Some CLIs frame a long paste in a tag, and all may trim it or turn its tabs into spaces.
const plain = (text) =>
  text
    .replace(/<\/?pasted_content[^>]*>/g, "")
    .replace(/\s+/g, " ")
    .trim();

describe.for(SELECTED_CLIS)("%s", (cli) => {
  async function spawn(live, ...options) {
    live.prepare(cli);
    const agent = await live.spawn("w", "--cli", cli, "--workspace", ...options);
    expect(agent.status, await live.screen("w")).toBe("needs_input");
    return agent;
  }
  const send = (live, text, ...options) => live.mu(["agent", "send", "w", "-", ...options], { input: text });
  const wait = async (live) => (await live.mu("agent wait w --timeout 120")).firing.status;
  const arrived = (live) => live.prompts().map(plain);

  async function raiseDialog(live) {
    if (cli === "pi") live.write(`${live.home}/.pi/agent/extensions/confirm.js`, PI_CONFIRM);
    const agent = await spawn(live);
    const prompt = `RUN: ${cli === "codex" ? "ESCALATE " : ""}touch made.txt`;
    await send(live, prompt);
    expect(await wait(live)).toBe("needs_permission");
    return { prompt, made: () => live.read(`${agent.workspace.path}/made.txt`) !== undefined };
  }

  test("thirty prompts from three senders arrive once each, whole and in order", async ({ live }) => {
    live.prepare(cli);
    const texts = ["a", "b", "c"].map((sender) =>
      Array.from(
        { length: 10 },
        (_, index) => `from ${sender} number ${index}\n${index === 4 ? "SLOW: 1" : "and its second line"}`,
      ),
    );
    const spawning = live.spawn("w", "--cli", cli, "--workspace");
    await expect.poll(async () => (await live.mu("agent list")).count).toBe(1);

    await Promise.all(
      texts.map(async (own) => {
        for (const text of own) expect((await send(live, text)).outcome).toMatch(/^(queued|delivered)$/);
      }),
    );
    await spawning;

    // No further command: the queue must drain by itself.
    await expect.poll(() => live.prompts().length, { timeout: 240_000 }).toBe(30);
    await wait(live);
    expect(arrived(live)).toHaveLength(30);
    for (const own of texts)
      expect(arrived(live).filter((text) => text.startsWith(own[0].slice(0, 6)))).toEqual(own.map(plain));
    expect((await live.mu("agent outbox")).items).toEqual([]);
  });

  test("awkward texts are each submitted as one prompt", async ({ live }) => {
    await spawn(live);
    const long = Array.from(
      { length: 800 },
      (_, index) => `Line ${index} of a very long brief, with words to fill it.`,
    ).join("\n");
    const texts = [
      "ends in \\",
      "look at @README",
      "it costs $price",
      "a\ttab 🙂 世界",
      "one\r\ntwo",
      "red \x1b[31mtext",
      long,
    ];

    for (const text of texts)
      expect(await send(live, text, "--wait"), text.slice(0, 30)).toMatchObject({ outcome: "delivered" });

    await wait(live);
    // Gemini takes @README for a reference: it completes the file's name, and attaches the file to the same prompt.
    const expected = cli === "gemini" ? texts.with(1, "look at @README.md") : texts;
    expect(arrived(live)).toEqual(expected.map((text) => plain(text.replace("\x1b", ""))));
    if (cli === "gemini") expect(live.lastRequestWith("look at @README.md")).toContain("# Project");
  });

  test("a send answers no dialog, and follows once the dialog is approved", async ({ live }) => {
    const { prompt, made } = await raiseDialog(live);

    expect(await send(live, "1")).toMatchObject({ outcome: "queued", reason: "dialog" });
    expect((await live.mu("state")).attention).toMatchObject([{ kind: "dialog", command: "mu agent approve w" }]);
    expect(made()).toBe(false);
    await live.mu("agent approve w");

    await expect.poll(() => arrived(live)).toEqual([prompt, "1"]);
    expect(made()).toBe(true);
  });

  test("a denied tool does not run", async ({ live }) => {
    const { made } = await raiseDialog(live);

    await live.mu("agent deny w");

    expect(await wait(live)).toBe("needs_input");
    expect(made()).toBe(false);
  });

  test("a half-typed draft survives a send", async ({ live }) => {
    const { paneId } = await spawn(live);
    await live.tmux("send-keys", "-t", paneId, "-l", "half a thought");
    await expect.poll(() => live.screen("w")).toContain("half a thought");

    expect(await send(live, "from the lead")).toMatchObject({ outcome: "queued", reason: "draft" });
    await live.tmux("send-keys", "-t", paneId, "Enter");

    await expect.poll(() => arrived(live)).toEqual(["half a thought", "from the lead"]);
  });

  test("wait holds while it works, and returns after a turn, an interrupt and an API error", async ({ live }) => {
    const { workspace } = await spawn(live, "--permissions", "auto");

    await send(live, "RUN: sleep 3 && touch slept.txt\nSLOW: 3\nSAY: The first is over.");
    expect(await wait(live)).toBe("needs_input");
    expect(live.read(`${workspace.path}/slept.txt`)).toBe("");
    expect(live.usage().filter(({ side }) => !side)).toHaveLength(2);

    await send(live, "SLOW: 600");
    await expect.poll(() => arrived(live)).toHaveLength(2);
    expect((await live.run("agent wait w --timeout 3")).exitCode).toBe(5);
    expect(await live.mu("agent interrupt w")).toMatchObject({ changed: true });
    expect(await wait(live)).toBe("needs_input");

    await send(live, "FAIL: 400", "--wait");
    expect(await wait(live)).toBe("needs_input");
    expect(arrived(live).at(-1)).toBe("FAIL: 400");
  });

  test("--now reaches a busy agent", async ({ live }) => {
    await spawn(live, "--permissions", "auto");
    await send(live, "RUN: sleep 4");
    await expect.poll(() => arrived(live)).toHaveLength(1);

    expect((await send(live, "steer this way", "--now")).outcome).toMatch(/^(delivered|sent)$/);

    await wait(live);
    expect(live.lastRequestWith("steer this way").split("steer this way")).toHaveLength(2);
  });

  test("ask prints exactly the final answer, or the error, and --fresh forgets", async ({ live }) => {
    await spawn(live, "--permissions", "auto");
    const answer = 'It says "esc to interrupt", then: Do you want to proceed? ❯ 1. Yes 2. No ⠏ Working...';

    expect(await live.text(["agent", "ask", "w", `RUN: echo zebra\nSAY: ${answer}`])).toBe(answer);
    expect(await wait(live)).toBe("needs_input");
    expect(await live.error(["agent", "ask", "w", "FAIL: 400"])).toMatchObject({ error: "NoAnswerError" });

    expect(await send(live, "a new start", "--fresh", "--wait")).toMatchObject({ outcome: "delivered" });
    await wait(live);
    expect(live.lastRequestWith("a new start")).not.toContain("echo zebra");
    expect(await live.run("agent close w --graceful")).toMatchObject({ exitCode: 0, stderr: "" });
  });

  test("after the tmux server is killed, resume brings back its workspace, task and conversation", async ({ live }) => {
    const { workspace } = await spawn(live, "--permissions", "auto");
    await live.mu("task add --title Build");
    await live.mu(["agent", "ask", "w", "RUN: mu task claim build\nSAY: The password is walrus."]);
    await live.killServer();
    await expect.poll(() => live.status("w")).toBe("terminated");

    expect((await live.mu("resume")).items).toMatchObject([{ conversation: "resumed", agent: { tasks: ["build"] } }]);

    await live.mu(["agent", "ask", "w", 'RUN: mu task note build "$PWD"\nSAY: Back again.']);
    expect(live.lastRequestWith("Back again.")).toContain("The password is walrus.");
    expect((await live.mu("task notes build --tail 1")).items).toMatchObject([
      { author: "w", content: workspace.path },
    ]);
  });
});
