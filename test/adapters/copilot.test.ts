import { expect, test } from "vitest";
import { copilot } from "../../src/adapters/copilot";
import { KEYS } from "../../src/tmux/input";
import { testScreensOf } from "../support/screens";

const screen = testScreensOf(copilot);

test.for(["permission--80x24", "permission--40x12", "trust--80x24"])("%s has a narrow yes, and a no", (name) => {
  const question = screen(`dialog--${name}.txt`);
  expect(copilot.answerDialog(question, true)).toEqual([KEYS.enter]);
  expect(copilot.answerDialog(question, false)).toEqual([KEYS.escape]);
});
