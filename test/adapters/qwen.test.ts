import { expect } from "vitest";
import { findDialog } from "../../src/adapters/any-program";
import { readDialog } from "../../src/adapters/dialog";
import { qwen } from "../../src/adapters/qwen";
import { KEYS } from "../../src/tmux/input";
import { test } from "../support/crew";
import { testScreensOf } from "../support/screens";

const screen = testScreensOf(qwen);

test.for([
  ["permission--shell--80x24", 3],
  ["permission--shell--40x12", 3],
  ["trust--folder--80x24", 2],
])("%s has a narrow yes, and a no", ([name, rowsDown]) => {
  const question = screen(`dialog--${name}.txt`);
  expect(qwen.answerDialog(question, true)).toEqual([KEYS.enter]);
  expect(qwen.answerDialog(question, false)).toEqual([...Array(rowsDown).fill(KEYS.down), KEYS.enter]);
});

test.for([
  ["permission--shell--80x24", "permission", "touch x && sleep 9"],
  ["permission--shell--200x50", "permission", "touch x && sleep 9"],
  ["permission--shell--40x12", "permission", expect.stringContaining("touch")],
  ["trust--folder--80x24", "trust", "Do you trust this folder?"],
  ["trust--folder--200x50", "trust", "Do you trust this folder?"],
  ["login--provider--80x24", "login", "Connect a Provider"],
  ["login--provider--200x50", "login", "Connect a Provider"],
  ["model-picker--80x24", "other", "Select Model"],
])("%s is of the kind %s", ([name, kind, gist]) => {
  expect(readDialog(qwen.dialogRows(screen(`dialog--${name}.txt`)))).toEqual({ kind, gist });
});

test("the question of trust, once answered, is no dialog while Qwen Code restarts", () => {
  const asking = screen("dialog--trust--folder--80x24.txt");
  const answered = { ...asking, lines: [...asking.lines, "   Qwen Code is restarting to apply the trust changes..."] };

  expect(qwen.readScreen(answered).state).toBe("starting");
  expect(findDialog(asking)).toBeDefined();
  expect(findDialog(answered)).toBeUndefined();
});

test("a log-in has no yes", () => {
  expect(qwen.answerDialog(screen("dialog--login--provider--80x24.txt"), true)).toBeUndefined();
});

test("the hook for a tool's result is no receipt, and a subagent's is not heard", () => {
  const payload = { hook_event_name: "UserPromptSubmit", session_id: "one", prompt: "Hello" };
  expect(qwen.readHook(payload)).toMatchObject({ event: "prompt", text: "Hello", session: { id: "one" } });
  expect(qwen.readHook({ ...payload, prompt: "" })).toBeUndefined();
  expect(qwen.readHook({ ...payload, agent_id: "helper" })).toBeUndefined();
});

test("an agent that another spawns keeps the system's defaults, and not that agent's limits", ({ bare }) => {
  const request = { folder: bare.root, cwd: "/work", userWords: [], permissions: "ask", writable: [] };
  const path = bare.write("system.json", '{ // Ours\n "proxy": "http://proxy", "tools": { "disabled": ["agent"] } }');
  const first = qwen.launch({ ...request, isReadOnly: true, env: { QWEN_CODE_SYSTEM_DEFAULTS_PATH: path } });
  const [text] = Object.values(first.files);
  bare.write(first.env.QWEN_CODE_SYSTEM_DEFAULTS_PATH, text);
  expect(JSON.parse(text).tools.disabled).toEqual(["agent", "edit", "notebook_edit", "write_file"]);

  const second = qwen.launch({ ...request, isReadOnly: false, env: first.env });

  const settings = JSON.parse(Object.values(second.files)[0]);
  expect(settings).toMatchObject({ proxy: "http://proxy", tools: { disabled: ["agent"] } });
  expect(settings.hooks.Stop).toHaveLength(1);
});
