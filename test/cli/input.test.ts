import { expect } from "vitest";
import { MU, test } from "../support/crew";

const TEXT = "Two lines, 'quoted' $HOME `x`\n\tand 日本語\n";

test("text comes verbatim from stdin for -, or from --file", async ({ crew }) => {
  crew.write("text.md", TEXT);

  expect((await crew.mu("task add -t A -d -", { input: TEXT })).task.description).toBe(TEXT);
  expect((await crew.mu("task add -t B --file text.md")).task.description).toBe(TEXT);
  expect((await crew.mu("task note a -", { input: TEXT })).note.content).toBe(TEXT);
  expect((await crew.mu("task note a --file text.md")).note.content).toBe(TEXT);
  expect((await crew.mu("task close a --evidence -", { input: TEXT })).task.evidence).toBe(TEXT);
  expect((await crew.mu("log --file text.md")).payload).toBe(TEXT);
  expect((await crew.mu("task note a -- --json")).note.content).toBe("--json");
});

test("text that is missing, unreadable or given twice is wrong usage", async ({ crew }) => {
  await crew.mu("task add -t A");

  for (const text of ["", "-", "--file missing.md", "--file .", "words --file README.md"])
    expect(await crew.error(`task note a ${text}`), text).toMatchObject({ error: "UsageError", exitCode: 2 });
});

test("each limit is allowed, and one more is refused with its figure", async ({ crew }) => {
  const limits = [
    ["64", (extra) => crew.run(`task add ${"a".repeat(64 + extra)} -t A`)],
    ["500", (extra) => crew.run(`task add -t ${"🎉".repeat(500 + extra)}`)],
    ["1 MiB", (extra) => crew.run("task note task -", { input: "a".repeat(2 ** 20 + extra) })],
    ["40", (extra) => crew.run(`workstream init ${"a".repeat(40 + extra)}`)],
  ];

  for (const [figure, attempt] of limits) {
    expect((await attempt(0)).exitCode, figure).toBe(0);
    expect(await attempt(1)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(figure) });
  }
});

test("an endless input is refused", async ({ crew }) => {
  const refused = { exitCode: 2, stderr: expect.stringContaining("1 MiB") };

  expect(await crew.exec("sh", ["-c", 'yes | "$0" "$1" log -', process.execPath, MU])).toMatchObject(refused);
  expect(await crew.run("log --file /dev/zero")).toMatchObject(refused);
});
