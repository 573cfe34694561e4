import { expect, test } from "vitest";
import { gemini } from "../../src/adapters/gemini";
import { KEYS } from "../../src/tmux/input";
import { testScreensOf } from "../support/screens";

const screen = testScreensOf(gemini);

test.for(["permission--80x24", "permission--40x12", "trust--80x24"])("%s has a narrow yes, and a no", (name) => {
  const question = screen(`dialog--${name}.txt`);
  expect(gemini.answerDialog(question, true)).toEqual([KEYS.enter]);
  expect(gemini.answerDialog(question, false)).toEqual([KEYS.down, KEYS.down, KEYS.enter]);
});

test.for([
  ["fresh--200x50", true],
  ["fresh--80x24", true],
  ["after-turn--80x24", false],
  ["decoy--200x50", false],
])("the idle screen %s lacks a conversation: %s", ([name, lacksOne]) => {
  expect(gemini.lacksConversation(screen(`idle--${name}.txt`))).toBe(lacksOne);
});

test("the file that it names as it resumes is not taken for the conversation", () => {
  const start = (source) => gemini.readHook({ hook_event_name: "SessionStart", session_id: "s", source });
  expect(start("startup")).toMatchObject({ event: "ready", session: { id: "s" } });
  expect(start("resume")).toEqual({ event: "ready" });
});
