import { expect, test } from "vitest";
import { pi } from "../../src/adapters/pi";
import { KEYS } from "../../src/tmux/input";
import { testScreensOf } from "../support/screens";

const screen = testScreensOf(pi);

test("an extension's question has a yes and a no, and a log-in has neither", () => {
  const question = screen("dialog--extension-confirm--80x24.txt");
  expect(pi.answerDialog(question, true)).toEqual([KEYS.enter]);
  expect(pi.answerDialog(question, false)).toEqual([KEYS.down, KEYS.enter]);
  expect(pi.answerDialog(screen("dialog--login--80x24.txt"), true)).toBeUndefined();
});

test("words that come with a call of a tool are not the turn's answer", () => {
  const message = { role: "assistant", stopReason: "toolUse", content: [{ type: "text", text: "I will look." }] };

  expect(pi.readHook({ name: "agent_settled", message }).text).toBeUndefined();
  expect(pi.readHook({ name: "agent_settled", message: { ...message, stopReason: "stop" } }).text).toBe("I will look.");
});
