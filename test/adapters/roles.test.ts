import { expect } from "vitest";
import { adapterNamed } from "../../src/adapters/registry";
import { limitTools } from "../../src/adapters/tools";
import { test } from "../support/crew";

const launch = (key, request) =>
  adapterNamed(key).launch({
    folder: "/a",
    cwd: "/work",
    env: {},
    userWords: [],
    permissions: "auto",
    writable: ["/state"],
    isReadOnly: false,
    ...request,
  });

test("a role's tools get the CLI's names and a shell, and what does not fit is said", () => {
  const names = { shell: ["sh"], read: ["view"], edit: ["patch"], write: ["patch"], fetch: ["get"] };
  expect(limitTools({ tools: ["read", "Edit(src/*", "docs/*)", "WebSearch"], isReadOnly: false }, names)).toEqual({
    only: ["view", "patch", "sh"],
    off: ["get"],
    warnings: [
      expect.stringMatching(/no match.*: WebSearch$/),
      expect.stringMatching(/all of Edit$/),
      expect.stringContaining("no shell tool"),
    ],
  });
  expect(limitTools({ isReadOnly: true }, names)).toEqual({ off: ["patch"], warnings: [] });
  expect(limitTools({ isReadOnly: false }, names)).toEqual({ off: [], warnings: [] });
});

test.for([
  ["claude", ["--tools", "Read"], { tools: ["Bash"] }, "its own --tools"],
  ["pi", ["-t", "read"], { tools: ["Bash"] }, "its own --tools"],
  ["codex", ["--yolo"], { isReadOnly: true }, "can still edit"],
  ["codex", ["-s", "workspace-write"], { isReadOnly: true }, "can still edit"],
  ["codex", ["-c", "developer_instructions=Mine"], { instructions: "Review" }, "its own developer_instructions"],
  ["copilot", ["--available-tools=view"], { tools: ["Bash"] }, "its own --available-tools"],
  ["copilot", ["--no-custom-instructions"], { instructions: "Review" }, "instructions off"],
  ["opencode", ["--pure"], { isReadOnly: true }, "limits on tools are not applied"],
  ["qwen", ["--safe-mode"], { isReadOnly: true }, "limits on tools are not applied"],
  ["qwen", ["--append-system-prompt=Mine"], { instructions: "Review" }, "its own --append-system-prompt"],
])("%s warns when %j overrides the role", ([key, userWords, role, warning]) => {
  expect(launch(key, { userWords, ...role }).warnings).toContainEqual(expect.stringContaining(warning));
});

test("Claude Code gets the user's addition to its system prompt as well as the role's", ({ bare }) => {
  const instructions = "Review";
  expect(launch("claude", { instructions, userWords: ["--append-system-prompt", "Mine"] }).finalArgs).toEqual([
    "--append-system-prompt=Mine\n\nReview",
  ]);
  const userWords = ["--append-system-prompt-file", bare.write("mine.md", "Mine")];
  expect(launch("claude", { instructions, userWords })).toMatchObject({
    finalArgs: ["--append-system-prompt-file", "/a/instructions.md"],
    files: { "instructions.md": "Mine\n\nReview" },
  });
});

test("a Copilot CLI that another agent spawns keeps the user's instructions, and not that agent's", () => {
  const { env } = launch("copilot", { instructions: "Lead", env: { COPILOT_CUSTOM_INSTRUCTIONS_DIRS: "/mine" } });
  expect(env.COPILOT_CUSTOM_INSTRUCTIONS_DIRS).toMatch(/^\/mine,\/a\//);
  expect(launch("copilot", { folder: "/b", env }).env).toEqual({ COPILOT_CUSTOM_INSTRUCTIONS_DIRS: "/mine" });
});
