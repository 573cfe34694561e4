import { join } from "node:path";
import { expect } from "vitest";
import { claude } from "../../src/adapters/claude";
import { KEYS } from "../../src/tmux/input";
import { test } from "../support/crew";
import { testScreensOf } from "../support/screens";

const screen = testScreensOf(claude);
const launch = (request) =>
  claude.launch({ folder: "/agent", cwd: "/", env: {}, userWords: [], permissions: "ask", writable: [], ...request });
const jsonLines = (...entries) => entries.map((entry) => JSON.stringify(entry)).join("\n");

test.for([
  ["permission--80x24", [KEYS.enter], [KEYS.down, KEYS.down, KEYS.down, KEYS.enter]],
  ["permission--40x12", [KEYS.enter], [KEYS.down, KEYS.down, KEYS.down, KEYS.enter]],
  ["trust--80x24", [KEYS.down, KEYS.enter], [KEYS.enter]],
  ["api-key--80x24", [KEYS.up, KEYS.enter], [KEYS.enter]],
  ["permission-with-draft--80x24", undefined, undefined],
  ["model-picker--80x24", undefined, undefined],
  ["login--80x24", undefined, undefined],
])("the yes and the no of %s", ([name, yes, no]) => {
  const dialog = screen(`dialog--${name}.txt`);
  expect([claude.answerDialog(dialog, true), claude.answerDialog(dialog, false)]).toEqual([yes, no]);
});

test("the user's own flags are not doubled, and a stricter mode gets no allowances", () => {
  const userWords = ["claude", "--model=opus", "--permission-mode", "plan"];
  const { args, files, warnings } = launch({ userWords, model: "haiku", permissions: "auto" });
  expect(args).toEqual(["--settings", "/agent/settings.json"]);
  expect(JSON.parse(files["settings.json"]).permissions.allow).not.toContain("Bash");
  expect(warnings).toHaveLength(2);
});

test("settings that cannot be read are left for Claude Code to judge", () => {
  const { args, finalArgs, warnings } = launch({ userWords: ["claude", "--settings", "missing.json"] });
  expect([...args, ...finalArgs]).not.toContain("--settings");
  expect(warnings).toEqual([expect.stringContaining("without mu's hooks")]);
});

test("an answer of several blocks counts once, and a subagent's calls count too", ({ bare }) => {
  const reply = (id, text, output_tokens) => ({
    type: "assistant",
    message: { id, content: [{ type: "text", text }], usage: { output_tokens } },
  });
  const transcript = bare.write("talk.jsonl", jsonLines({ type: "user" }, reply("a", "One", 5), reply("a", " two", 5)));
  bare.write("talk/subagents/agent-1.jsonl", jsonLines(reply("b", "Aside", 7)));
  expect(claude.readTranscript({ id: "talk", transcript }, {})).toMatchObject({
    answer: "One two",
    usage: [{ output: 5 }, { output: 7 }],
  });
});

test("only a living process's record says that it is at work", async ({ bare }) => {
  const session = { id: "talk", transcript: join(bare.home, "projects", "repo", "talk.jsonl") };
  const record = (pid, status) =>
    bare.write(join(bare.home, "sessions", "1.json"), JSON.stringify({ pid, status, sessionId: "talk" }));
  record(process.pid, "busy");
  expect(claude.isWorking(session)).toBe(true);
  record(process.pid, "idle");
  expect(claude.isWorking(session)).toBe(false);
  record(Number(await bare.sh("echo $$")), "busy");
  expect(claude.isWorking(session)).toBe(false);
});
