import { randomUUID } from "node:crypto";
import stringWidth from "string-width";
import { expect } from "vitest";
import { MU, test } from "../support/crew";
import { sizedSession } from "../support/terminal";

const ESCAPE = "\x1b";
const LONG_TITLES = ["A long title ".repeat(12).trim(), "認証を設計する".repeat(12)];

/** What a real terminal of this width shows, with its colours, and with wrapped lines joined again. */
async function onTerminal(crew, width, command, variables = "") {
  const script = `${variables} "$0" "$1" ${command}; echo finished; read line`;
  const program = ["env", `MU_STATE_DIR=${crew.state}`, "sh", "-c", script, process.execPath, MU];
  const pane = await crew.tmux(...sizedSession(randomUUID(), [width, 50], "-PF", "#D", "-c", crew.repo, ...program));
  await expect.poll(() => crew.tmux("capture-pane", "-p", "-t", pane)).toContain("finished");
  expect(await crew.tmux("display", "-p", "-t", pane, "#{pane_width}")).toBe(String(width));
  return crew.tmux("capture-pane", "-peJ", "-t", pane);
}

test("tables are cut to fit a narrow terminal, and are plain and whole in a pipe", async ({ crew }) => {
  for (const title of LONG_TITLES) await crew.mu(["task", "add", "-t", title]);

  for (const command of ["task list", "state"]) {
    const screen = await onTerminal(crew, 44, command);
    expect(screen).toMatch(/認証.*…/);
    expect(screen.split("\n").filter((line) => stringWidth(line) > 44)).toEqual([]);
  }
  const piped = await crew.text("task list", { env: { COLUMNS: "44" } });
  for (const title of LONG_TITLES) expect(piped).toContain(title);
  expect(piped).not.toContain(ESCAPE);
});

test("a terminal gets colour unless NO_COLOR is set", async ({ crew }) => {
  await crew.mu("task add -t Build");

  expect(await onTerminal(crew, 80, "task list")).toContain(ESCAPE);
  const plain = await onTerminal(crew, 80, "task list", "NO_COLOR=1");
  expect(plain).toContain("Build");
  expect(plain).not.toContain(ESCAPE);
});

test("control characters are stored, and never printed", async ({ crew }) => {
  const text = `start${ESCAPE}[2J\x07\x08\r\x7f\x9bfinish`;
  await crew.mu(["task", "add", "a", "-t", text, "-d", text]);
  await crew.mu(["task", "note", "a", text]);
  const commands = ["task list", "task show a", "task show a --json", "task tree", "state", "log"];

  for (const command of [...commands, ["task", "show", text], ["task", "show", text, "--json"]]) {
    const { all } = await crew.run(command, { all: true });
    expect(all).toContain("finish");
    expect(all).not.toMatch(/[^\P{Cc}\n\t]/u);
  }
  expect((await crew.task("a")).description).toBe(text);
});

test("a large output arrives whole, and ends quietly when its pipe closes", async ({ crew }) => {
  const input = "line\n".repeat(100_000);
  await crew.mu("task add -t A -d -", { input });
  const script = '{ "$0" "$1" task show a; echo "exit $?" >&2; } | head -n 1';

  expect((await crew.task("a")).description).toHaveLength(input.length);
  expect(await crew.exec("sh", ["-c", script, process.execPath, MU])).toMatchObject({
    stdout: "a: A",
    stderr: "exit 0",
  });
});
