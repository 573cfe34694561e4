import { expect } from "vitest";
import { opencode } from "../../src/adapters/opencode";
import { readTurns } from "../../src/adapters/turns/turns";
import { test } from "../support/crew";

const at = Date.now() + 3_600_000;
const session = (id, parentID) => ["session.created", { info: { id, parentID, time: { created: at } } }];
const message = (id, role, completed) => [
  "message.updated",
  { info: { id, sessionID: "main", role, time: { created: at, completed } } },
];
const part = (id, messageID, fields, sessionID = "main") => [
  "message.part.updated",
  { part: { id, sessionID, messageID, ...fields } },
];
const tool = (status, output) => ({
  type: "tool",
  tool: "bash",
  callID: "c",
  state: { status, input: { command: "ls" }, output },
});

test("on a host, the plugin's log gives OpenCode's status, answer, tokens and turns", async ({ bare }) => {
  const request = { folder: bare.root, cwd: "/", env: { MU_BIN: "true" }, userWords: [], writable: [], isOnHost: true };
  const plugin = bare.write("../muster.mjs", opencode.launch({ ...request, permissions: "auto" }).files["muster.js"]);
  const script = `const { event } = await (await import(process.argv[1])).Muster({});
    for (const [type, properties] of JSON.parse(process.argv[2])) await event({ event: { type, properties } });`;
  const play = (...events) =>
    bare.succeed(process.execPath, ["--input-type=module", "-e", script, plugin, JSON.stringify(events)]);
  const named = { id: "main", transcript: `${bare.home}/.local/share/opencode/muster/main.messages.jsonl` };
  expect(opencode.readTranscript(named, {})).toBeUndefined();

  await play(session("main"), message("m1", "user"), part("p1", "m1", { type: "text", text: "List them" }));
  expect(opencode.isWorking(named)).toBe(true);

  // As after a restart.
  await play(
    session("main"),
    message("m2", "assistant"),
    ...[tool("running"), tool("running"), tool("completed", "a b")].map((fields) => part("p2", "m2", fields)),
    session("child", "main"),
    part("p3", "m3", { type: "text", text: "A subagent's words" }, "child"),
    part("p4", "m3", { type: "step-finish", tokens: { input: 5, output: 1 } }, "child"),
    part("p5", "m2", { type: "text", text: "", time: { start: at } }),
    part("p5", "m2", { type: "text", text: "Two files", time: { start: at, end: at } }),
    part("p6", "m2", { type: "step-finish", tokens: { input: 7, output: 2, cache: { read: 3 } } }),
    message("m2", "assistant", at),
  );

  expect(opencode.isWorking(named)).toBe(false);
  expect(opencode.readTranscript(named, {})).toMatchObject({
    answer: "Two files",
    usage: [
      { input: 5, output: 1, cached: 0 },
      { input: 7, output: 2, cached: 3 },
    ],
  });
  expect(readTurns("opencode", named, {}, true)).toMatchObject([
    { kind: "prompt", text: "List them" },
    { kind: "tool", text: "ls", output: "a b" },
    { kind: "answer", text: "Two files" },
  ]);
});
