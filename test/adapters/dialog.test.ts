import { expect, test } from "vitest";
import { isAboutFolder, readDialog } from "../../src/adapters/dialog";
import { adapterNamed } from "../../src/adapters/registry";
import { loadScreen } from "../support/screens";

function dialogOn(key, name) {
  const screen = loadScreen(key, `dialog--${name}.txt`);
  return readDialog(adapterNamed(key).dialogRows?.(screen) ?? screen.lines);
}

test.for([
  ["claude", "permission--80x24", "permission", "touch made.txt && sleep 8"],
  ["claude", "permission-with-draft--80x24", "permission", "touch made.txt && sleep 8"],
  ["claude", "permission--40x12", "permission", "Do you want to proceed?"],
  ["claude", "trust-add-dir--80x24", "trust", "Adding a new directory: /srv/demo-claude/extra"],
  ["claude", "login--80x24", "login", "Login"],
  ["claude", "api-key--80x24", "login", "Do you want to use this API key?"],
  ["claude", "model-picker--80x24", "other", "Select model"],
  ["codex", "permission--30x16", "permission", "touch x"],
  ["codex", "hook-review--80x24", "trust", "Hooks need review: 9 hooks are new or changed."],
  ["codex", "login--80x24", "login", "Welcome to Codex, OpenAI's command-line coding agent"],
  ["codex", "model-picker--80x24", "other", "Select Model and Effort"],
  ["copilot", "permission--200x50", "permission", "touch made.txt && sleep 8"],
  ["copilot", "permission--40x12", "permission", ""],
  ["gemini", "permission--80x24", "permission", "echo pane=$TMUX_PANE ."],
  ["gemini", "model-picker--80x24", "other", "Select Model"],
  ["opencode", "shell-permission--200x50", "permission", "echo pane=$TMUX_PANE a=$MU_AGENT"],
  ["opencode", "shell-permission--40x12", "permission", "echo pane=$TMUX_PANE a=$MU_AGENT"],
  ["opencode", "model-picker--80x24", "other", "Select model"],
  ["pi", "permission-v1--80x24", "permission", "touch approved.txt"],
  ["pi", "login-v1--80x24", "login", "Select authentication method:"],
  ["pi", "model-picker--200x50", "other", expect.stringContaining("Only showing models")],
])("%s: %s is of the kind %s", ([key, name, kind, gist]) => {
  const dialog = dialogOn(key, name);

  expect(dialog).toEqual({ kind, gist });
  expect(isAboutFolder(dialog)).toBe(false);
});

test.for([
  ["claude", "trust--80x24"],
  ["codex", "folder-trust--80x24"],
  ["copilot", "trust--80x24"],
  ["gemini", "trust--80x24"],
  ["pi", "trust--80x24"],
])("%s: %s asks whether to trust the folder", ([key, name]) => {
  expect(isAboutFolder(dialogOn(key, name))).toBe(true);
});

test("Claude Code names the repository when it starts in a worktree", () => {
  const { lines } = loadScreen("claude", "dialog--trust--80x24.txt");

  expect(isAboutFolder(readDialog(lines.map((line) => line.replace("this folder", "this repository"))))).toBe(true);
});

test("a command that quotes the question of trust is still a permission", () => {
  const { lines } = loadScreen("codex", "dialog--permission--80x24.txt");

  const dialog = readDialog(lines.map((line) => line.replace("$ touch approved.txt", "$ echo. Trust this folder?")));

  expect(dialog).toEqual({ kind: "permission", gist: "echo. Trust this folder?" });
});

test.for([
  [["A new version is out", "❯ 1. Update now", "  2. Skip"], "update", "A new version is out"],
  [["Looking", "Delete it? [y/n]"], "other", "Delete it?"],
  [["The disk is full", "Press Enter to go on"], "other", "The disk is full"],
])("any program: %j", ([lines, kind, gist]) => {
  expect(readDialog(lines)).toEqual({ kind, gist });
});
