import { expect } from "vitest";
import { copilot } from "../../src/adapters/copilot";
import { KEYS } from "../../src/tmux/input";
import { test } from "../support/crew";
import { testScreensOf } from "../support/screens";

const screen = testScreensOf(copilot);

test.for(["permission--80x24", "permission--40x12", "trust--80x24"])("%s has a narrow yes, and a no", (name) => {
  const question = screen(`dialog--${name}.txt`);
  expect(copilot.answerDialog(question, true)).toEqual([KEYS.enter]);
  expect(copilot.answerDialog(question, false)).toEqual([KEYS.escape]);
});

test("an answer comes with its prompt, since the record may lack the turn that has just ended", ({ bare }) => {
  const events = [
    { type: "user.message", data: { content: "The earlier prompt" } },
    { type: "user.message", agentId: "helper", data: { content: "A subagent's" } },
    { type: "assistant.message", data: { content: "Done." } },
  ];
  const path = bare.write("events.jsonl", events.map((event) => `${JSON.stringify(event)}\n`).join(""));

  const report = copilot.readHook({ hook_event_name: "Stop", transcript_path: path });

  expect(report).toMatchObject({ text: "Done.", lastPrompt: "The earlier prompt" });
});
