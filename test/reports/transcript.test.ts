import { join } from "node:path";
import { expect } from "vitest";
import { ADAPTERS } from "../../src/adapters/registry";
import { READERS, readTurns } from "../../src/adapters/turns/turns";
import { openContext } from "../../src/context/context";
import { conversationOfTask } from "../../src/reports/transcript";
import { resolveScope } from "../../src/workstreams/scope";
import { test } from "../support/crew";

const time = (at) => new Date(at).toISOString();
const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");
const piSays = (at, role, text) => ({ timestamp: time(at), message: { role, content: [{ type: "text", text }] } });

test("every known CLI has a reader, which passes over what it does not understand", ({ bare }) => {
  const odd = [
    null,
    7,
    [],
    { type: "user", message: 1 },
    { type: "assistant", message: { content: [null] }, payload: [] },
  ];
  const transcript = bare.write("../odd.jsonl", `${jsonLines(odd)}{"half`);

  expect(Object.keys(READERS)).toEqual(ADAPTERS.map(({ key }) => key));
  for (const { key } of ADAPTERS)
    expect(readTurns(key, { id: "s", transcript }, bare.env, true) ?? [], key).toEqual([]);
});

test("a failed tool is marked, only the full form has thoughts and output, and no control character passes", ({
  bare,
}) => {
  const says = (type, ...content) => ({ type, timestamp: time(0), message: { content } });
  const records = [
    says("user", { type: "text", text: "<command-name>/clear</command-name>" }),
    says("user", { type: "text", text: "Fix it\x1b]2;title\x07" }),
    says("assistant", { type: "thinking", thinking: "Hm" }),
    says("assistant", { type: "tool_use", id: "a", name: "Bash", input: { command: "npm test\nls" } }),
    says("user", { type: "tool_result", tool_use_id: "a", is_error: true, content: "\x1b[31m1 failed\x1b[0m" }),
    { ...says("assistant", { type: "text", text: "Overloaded" }), isApiErrorMessage: true },
  ];
  const session = { id: "s", transcript: bare.write("../claude.jsonl", jsonLines(records)) };

  expect(readTurns("claude", session, {}, false)).toEqual([
    { kind: "prompt", at: time(0), text: "Fix it]2;title" },
    { kind: "tool", at: time(0), tool: "Bash", text: "npm test ls", hasFailed: true },
    { kind: "error", at: time(0), text: "Overloaded" },
  ]);
  expect(readTurns("claude", session, {}, true).slice(1, 3)).toMatchObject([
    { kind: "thought", text: "Hm" },
    { input: "command: npm test\nls", output: "1 failed" },
  ]);
});

test("a task gets its own turns from each agent that had it, and mu's where a record has gone", async ({ crew }) => {
  const context = openContext({ env: crew.env, cwd: crew.repo, warn() {} });
  const scope = await resolveScope(context);
  const { store } = scope;
  const workstreamId = scope.workstream.id;
  const event = (createdAt, type, task, owner) => {
    const entry = { workstreamId, workstreamName: "demo", source: "run", kind: "event", payload: "" };
    store.insert("log", { ...entry, type, createdAt, data: JSON.stringify({ task, owner }) });
  };
  function agent(name, createdAt, closedAt, ...sessions) {
    const fixed = {
      workstreamId,
      token: name,
      cli: "pi",
      adapter: "pi",
      role: "r",
      status: "terminated",
      statusSince: 0,
    };
    const agentId = store.insert("agents", { ...fixed, name, createdAt, closedAt }).id;
    for (const records of sessions) {
      const [firstHeardAt, lastHeardAt] = [records[0], records.at(-1)].map(({ timestamp }) => Date.parse(timestamp));
      const transcript = crew.write(join(crew.root, `${firstHeardAt}.jsonl`), jsonLines(records));
      store.insert("conversations", {
        agentId,
        sessionId: String(firstHeardAt),
        transcript,
        firstHeardAt,
        lastHeardAt,
      });
    }
  }
  const first = [piSays(11, "user", "Do a"), piSays(21, "assistant", "After the close"), piSays(25, "user", "Chat")];
  const second = [piSays(29, "user", "Pick a task"), piSays(31, "assistant", "Did b")];
  agent("w", 1, 40, first, second);
  agent("w", 45, 70);
  for (const [from, to, task] of [
    [10, 20, "a"],
    [30, 35, "b"],
    [50, 60, "a"],
  ]) {
    event(from, "task.claimed", task, "w");
    event(to, "task.closed", task, "w");
  }
  const message = { workstreamId, sender: "run", recipient: "w", state: "delivered", createdAt: 50, updatedAt: 51 };
  store.insert("messages", { ...message, text: "/new" });
  store.insert("messages", { ...message, text: "Do a again", answer: "Did a", answeredAt: 61 });

  const said = (name) =>
    conversationOfTask(scope, { name }).map(({ source, turns }) => [source, ...turns.map(({ text }) => text)]);

  expect(said("a")).toEqual([
    ["cli", "Do a", "After the close"],
    ["mu", "Do a again", "Did a"],
  ]);
  expect(said("b")).toEqual([["cli", "Pick a task", "Did b"]]);
  store.close();
});

test("another program's prompts and scrollback outlive it, and a closed agent points to them", async ({ crew }) => {
  await crew.mu("task add w --title Namesake");
  await crew.spawn("w");
  await crew.mu(["agent", "send", "w", "echo $((6*7))th"]);
  await expect.poll(() => crew.text("transcript w --agent")).toContain("42th");

  await crew.mu("agent close w");

  const { nextSteps } = await crew.error("agent read w");
  expect(await crew.text(nextSteps[0].command.slice(3))).toMatch(/Prompt\n {4}echo .*\n.*Scrollback.*\n[\s\S]*42th/);
  expect(await crew.text("transcript w")).toBe("No agent has worked on w");
  expect(await crew.error("transcript nobody")).toMatchObject({ exitCode: 3 });
});
