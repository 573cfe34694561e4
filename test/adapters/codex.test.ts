import { expect } from "vitest";
import { codex } from "../../src/adapters/codex";
import { KEYS } from "../../src/tmux/input";
import { test } from "../support/crew";
import { testScreensOf } from "../support/screens";

const screen = testScreensOf(codex);
const launch = (request) =>
  codex.launch({
    folder: "/a",
    cwd: "/",
    env: {},
    userWords: [],
    permissions: "ask",
    writable: ["/state"],
    ...request,
  });

test.for([
  ["permission--80x24", [KEYS.enter], [KEYS.escape]],
  ["permission--40x12", [KEYS.enter], [KEYS.escape]],
  ["folder-trust--80x24", [KEYS.enter], [KEYS.ctrlC]],
  ["hook-review--80x24", [KEYS.down, KEYS.enter], [KEYS.down, KEYS.down, KEYS.enter]],
  ["model-picker--80x24", undefined, undefined],
  ["login--80x24", undefined, undefined],
])("the yes and the no of %s", ([name, yes, no]) => {
  const dialog = screen(`dialog--${name}.txt`);
  expect([codex.answerDialog(dialog, true), codex.answerDialog(dialog, false)]).toEqual([yes, no]);
});

test("the user's own flags are not doubled", () => {
  const userWords = ["codex", "--no-daemon", "-mlarge", "--sandbox=read-only", "-a", "never"];
  const { args } = launch({ userWords, model: "small" });
  expect(args.filter((word) => word.startsWith("-") && word !== "-c")).toEqual([]);
});

test("a read-only sandbox in the user's config is not widened", ({ bare }) => {
  bare.write(`${bare.home}/config.toml`, 'sandbox_mode = "read-only"\n');
  const { args, warnings } = launch({ env: { CODEX_HOME: bare.home } });
  expect(args.join(" ")).toContain("-s read-only");
  expect(args).not.toContain("--add-dir");
  expect(warnings).toEqual([expect.stringContaining("read-only")]);
});

test("a repeated token count is one call, and a turn under way has no answer", ({ bare }) => {
  const info = {
    total_token_usage: { total_tokens: 35 },
    last_token_usage: { input_tokens: 30, cached_input_tokens: 10, output_tokens: 5 },
  };
  const payloads = [
    { type: "token_count", info },
    { type: "task_complete", last_agent_message: "Earlier" },
    { type: "task_started" },
    { type: "token_count", info },
  ];
  const transcript = bare.write("talk.jsonl", payloads.map((payload) => JSON.stringify({ payload })).join("\n"));
  expect(codex.readTranscript({ id: "talk", transcript }, {})).toMatchObject({
    answer: undefined,
    usage: [{ input: 20, cached: 10, output: 5 }],
  });
});
