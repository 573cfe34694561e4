import { describe, expect } from "vitest";
import { IS_SANDBOXED, SELECTED_CLIS, test } from "./support/live";

// One suite for every CLI. What reached the model is judged by the model's own log, and never by mu's word.
// Starting a CLI costs more than most checks, so each test goes through several. They run side by side, which is why
// each polls with its own `expect`.

// pi has no permission prompts but those that an extension adds.
const PI_CONFIRM = `export default (pi) => pi.on("tool_call", async (event, { ui }) =>
  (await ui.confirm("Run this command?", event.input.command)) ? undefined : { block: true, reason: "Denied" });`;

// Some CLIs frame a long paste in a tag, and all may trim it or turn its tabs into spaces.
const plain = (text) =>
  text
    .replace(/<\/?pasted_content[^>]*>/g, "")
    .replace(/\s+/g, " ")
    .trim();

describe.for(SELECTED_CLIS)("%s", { concurrent: true }, (cli) => {
  async function spawn(live, ...options) {
    live.prepare(cli);
    const agent = await live.spawn("w", "--cli", cli, "--workspace", ...options);
    expect(agent.status, await live.screen("w")).toBe("needs_input");
    return agent;
  }
  const send = (live, text, ...options) => live.mu(["agent", "send", "w", "-", ...options], { input: text });
  const wait = async (live) => (await live.mu("agent wait w --timeout 120")).firing.status;
  const arrived = (live) => live.prompts().map(plain);

  test("thirty prompts from three senders arrive once each, whole and in order", async ({ live, expect }) => {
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

  test("awkward texts are each submitted as one prompt, and a half-typed draft survives a send", async ({
    live,
    expect,
  }) => {
    const { paneId } = await spawn(live);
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

    await live.tmux("send-keys", "-t", paneId, "-l", "half a thought");
    await expect.poll(() => live.screen("w")).toContain("half a thought");
    expect(await send(live, "from the lead")).toMatchObject({ outcome: "queued", reason: "draft" });
    await live.tmux("send-keys", "-t", paneId, "Enter");
    await expect.poll(() => arrived(live).slice(texts.length)).toEqual(["half a thought", "from the lead"]);
  });

  test("a send answers no dialog and follows its approval, and a denied tool does not run", async ({
    live,
    expect,
    skip,
  }) => {
    skip(cli === "codex" && IS_SANDBOXED, "Codex asks only to leave its own sandbox");
    if (cli === "pi") live.write(`${live.home}/.pi/agent/extensions/confirm.js`, PI_CONFIRM);
    const { workspace } = await spawn(live);
    const touching = (file) => `RUN: ${cli === "codex" ? "ESCALATE " : ""}touch ${file}`;
    await send(live, touching("made.txt"));
    expect(await wait(live)).toBe("needs_permission");

    expect(await send(live, "1")).toMatchObject({ outcome: "queued", reason: "dialog" });
    expect((await live.mu("state")).attention).toMatchObject([
      { kind: "dialog", command: "mu agent approve w", dialog: { kind: "permission", gist: "touch made.txt" } },
    ]);
    expect(live.read(`${workspace.path}/made.txt`)).toBeUndefined();
    await live.mu("agent approve w");
    await expect.poll(() => arrived(live)).toEqual([touching("made.txt"), "1"]);
    expect(live.read(`${workspace.path}/made.txt`)).toBe("");

    await send(live, touching("denied.txt"), "--wait");
    expect(await wait(live)).toBe("needs_permission");
    await live.mu("agent deny w");
    expect(await wait(live)).toBe("needs_input");
    expect(live.read(`${workspace.path}/denied.txt`)).toBeUndefined();
  });

  test("wait holds while it works and returns after a turn, an interrupt and an API error, and --now steers", async ({
    live,
    expect,
  }) => {
    const { workspace } = await spawn(live, "--permissions", "auto");

    // Qwen Code refuses a command that starts with a sleep.
    await send(live, "RUN: true && sleep 3 && touch slept.txt\nSLOW: 3\nSAY: The first is over.");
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

    await send(live, "RUN: touch began && until test -e go; do sleep 0.1; done");
    await expect.poll(() => live.read(`${workspace.path}/began`)).toBe("");
    const steering = await send(live, "steer this way", "--now");
    live.write(`${workspace.path}/go`, "");
    expect(steering.outcome).toMatch(/^(delivered|sent)$/);
    await wait(live);
    expect(live.lastRequestWith("steer this way").split("steer this way")).toHaveLength(2);
  });

  test("ask prints exactly the answer or the error, resume brings everything back, and --fresh forgets", async ({
    live,
    expect,
  }) => {
    const { workspace } = await spawn(live, "--permissions", "auto");
    await live.mu("task add --title Build");
    const answer = 'It says "esc to interrupt", then: Do you want to proceed? ❯ 1. Yes 2. No ⠏ Working...';

    expect(await live.text(["agent", "ask", "w", `RUN: mu task claim build\nSAY: ${answer}`])).toBe(answer);
    expect(await wait(live)).toBe("needs_input");

    await live.killServer();
    await expect.poll(() => live.status("w")).toBe("terminated");
    expect((await live.mu("resume")).items).toMatchObject([{ conversation: "resumed", agent: { tasks: ["build"] } }]);
    await live.mu(["agent", "ask", "w", 'RUN: mu task note build "$PWD"\nSAY: Back again.']);
    expect(live.lastRequestWith("Back again.")).toContain("2. No ⠏ Working");
    expect((await live.mu("task notes build --tail 1")).items).toMatchObject([
      { author: "w", content: workspace.path },
    ]);

    expect(await live.error(["agent", "ask", "w", "FAIL: 400"])).toMatchObject({ error: "NoAnswerError" });

    expect(await send(live, "a new start", "--fresh", "--wait")).toMatchObject({ outcome: "delivered" });
    await wait(live);
    expect(live.lastRequestWith("a new start")).not.toContain("Back again.");
    expect(await live.run("agent close w --graceful")).toMatchObject({ exitCode: 0, stderr: "" });
  });
});
