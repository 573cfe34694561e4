import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ADAPTERS, adapterNamed } from "../../src/adapters/registry";
import { turnError } from "../../src/adapters/trouble";
import { keysForDialog } from "../../src/agents/keyboard";
import { KEYS } from "../../src/tmux/input";
import { anthropicRefusals, geminiRefusals, openaiRefusals } from "../live/support/model/refusals";
import { loadScreen } from "../support/screens";

const AT = Math.floor(Date.now() / 1000) + 3 * 3600;
const PROVIDERS = { Anthropic: anthropicRefusals, Google: geminiRefusals, OpenAI: openaiRefusals };

test.for(Object.keys(PROVIDERS))("the refusals of %s are told apart by their raw reply", (provider) => {
  const errors = Object.values(PROVIDERS[provider]({ at: AT, after: 3 * 3600 })).map(([status, body, headers]) =>
    turnError(`${status} ${JSON.stringify(body)}`, {
      headers: Object.fromEntries(Object.entries(headers ?? {}).map(([name, value]) => [name, String(value)])),
      at: (AT - 3 * 3600) * 1000,
    }),
  );
  expect(errors.map(({ kind }) => kind)).toEqual(["limit", "auth", "auth", "context"]);
  expect(errors.map(({ resetsAt }) => resetsAt)).toEqual([AT * 1000, undefined, undefined, undefined]);
});

test.for([
  ["You’ve hit your usage limit. Upgrade to Pro, purchase more credits or try again at 9:19 AM.", "limit"],
  ["[API Error: You have exhausted your daily quota on this model.]", "limit"],
  ["Quota exceeded. Check your plan and billing details. usage_limit_exceeded", "auth"],
  ["unexpected status 401 Unauthorized: no", "auth"],
  ["Not logged in · Please run /login", "auth"],
  ["Codex ran out of room in the model's context window.", "context"],
  ["Context limit reached · /compact or /clear to continue", "context"],
  ["The provider rejected the prompt as too long, but automatic recovery could not reduce it.", "context"],
  ['529 {"type":"overloaded_error","request_id":"req_429_401"}', "api"],
  ["connect ECONNREFUSED 127.0.0.1:429", "api"],
])("%s is of the kind %s", ([message, kind]) => {
  expect(turnError(message).kind).toBe(kind);
});

test("a passing 429 does not wait for the end of a subscription's window", () => {
  const headers = { "anthropic-ratelimit-unified-status": "allowed", "anthropic-ratelimit-unified-reset": String(AT) };
  expect(turnError("429", { headers: { ...headers, "retry-after": "7" }, at: 1000 }).resetsAt).toBe(8000);
});

test("a reset that is years away is not believed", () => {
  expect(turnError(`429 {"resets_at":${AT * 1000}}`)).toMatchObject({ kind: "limit", resetsAt: undefined });
});

const WAITS = {
  "claude/dialog--limit--80x24.txt": { keys: ["Escape"] },
  "claude/idle--limit-countdown--80x24.txt": { keys: ["Escape"] },
  "gemini/dialog--limit--80x24.txt": { keys: ["Down", "Enter"], error: { kind: "limit" } },
  "qwen/busy--limit-retrying--200x50.txt": {
    error: { kind: "limit", message: "429 The usage limit has been reached" },
  },
};

test.for(ADAPTERS.filter(({ readLimitWait }) => readLimitWait))(
  "$key waits at a limit on just these screens",
  (adapter) => {
    for (const name of readdirSync(join(import.meta.dirname, "screens", adapter.key))) {
      const [wait, expected] = [adapter.readLimitWait(loadScreen(adapter.key, name)), WAITS[`${adapter.key}/${name}`]];
      if (expected?.error) expect(wait?.error, name).toMatchObject(expected.error);
      if (expected?.keys) expect(wait?.keys, name).toEqual(expected.keys.map((key) => KEYS[key.toLowerCase()]));
      if (!expected) expect(wait, name).toBeUndefined();
    }
  },
);

test("an answer that quotes a countdown is none", () => {
  const screen = loadScreen("claude", "idle--limit-over--80x24.txt");
  screen.lines[screen.lines.indexOf("● Done.") + 1] = "  Continuing automatically at 9:18am · esc to cancel";
  expect(adapterNamed("claude").readLimitWait(screen)).toBeUndefined();
});

test("approve picks nothing in a limit's menu, whatever its rows are called", () => {
  const screen = loadScreen("gemini", "dialog--limit--80x24.txt");
  screen.lines = screen.lines.map((line) => line.replace("Keep trying", "Continue with credits"));
  expect(keysForDialog({ adapter: "gemini" }, screen, true)).toBeUndefined();
  expect(keysForDialog({ adapter: "gemini" }, screen, false)).toEqual([KEYS.down, KEYS.enter]);
});

test("Claude Code's failures count only for its own turn, and its answers never", () => {
  const read = (payload) => adapterNamed("claude").readHook({ last_assistant_message: "Usage limit", ...payload });
  expect(read({ hook_event_name: "StopFailure", error: "billing_error" }).error.kind).toBe("auth");
  expect(read({ hook_event_name: "StopFailure", error: "rate_limit", agent_id: "a1" })).toBeUndefined();
  expect(read({ hook_event_name: "Stop" }).error).toBeUndefined();
});

test("OpenCode's retry is a limit only when it is longer than its own", () => {
  const read = (next) => adapterNamed("opencode").readHook({ name: "retry", sessionID: "s", message: "Later", next });
  expect(read(AT * 1000)).toMatchObject({ error: { kind: "limit", resetsAt: AT * 1000 } });
  expect(read(Date.now() + 30_000)).toBeUndefined();
});

test("Codex resets when the last of its used-up windows does", () => {
  const folder = mkdtempSync(join(tmpdir(), "mu-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const resetWith = (percent) => {
    const limits = {
      primary: { used_percent: 100, resets_at: AT },
      secondary: { used_percent: percent, resets_at: AT + 9 },
    };
    const payloads = [
      { type: "token_count", rate_limits: limits },
      { type: "task_complete", error: { message: "You’ve hit your usage limit." } },
    ];
    const transcript = join(folder, "rollout.jsonl");
    writeFileSync(transcript, payloads.map((payload) => JSON.stringify({ payload })).join("\n"));
    return adapterNamed("codex").readTranscript({ transcript }).error.resetsAt / 1000;
  };
  expect([resetWith(40), resetWith(100)]).toEqual([AT, AT + 9]);
});
