import { join } from "node:path";
import { expect } from "vitest";
import { ROOT, test } from "../support/crew";

function check(crew, files) {
  for (const [path, source] of Object.entries(files)) crew.write(path, source);
  return crew.exec(process.execPath, [join(ROOT, "scripts/check-imports.mjs"), crew.repo]);
}

test("imports that point down the layers pass", async ({ bare }) => {
  const files = { "cli/a.ts": 'import "../store/b"; console.log(1);', "store/b.ts": 'import "better-sqlite3";' };

  expect(await check(bare, files)).toMatchObject({ exitCode: 0, stdout: "The imports of 2 files are in order" });
});

test("each kind of fault in a tree is named, and fails the check", async ({ bare }) => {
  const { exitCode, stdout } = await check(bare, {
    "base/up.ts": 'await import("../tasks/a");',
    "tasks/a.ts": 'import "./b";',
    "tasks/b.ts": 'import "./a";',
    "plans/a.ts": 'import "../landing/b";',
    "landing/b.ts": "",
    "landing/c.ts": 'import "../plans/a";',
    "crew/sql.ts": 'import "better-sqlite3";',
    "crew/count.ts": "export let count = 0;",
    "crew/env.ts": "process.env.HOME;",
    "crew/status.ts": 'store.update("tasks", task, { status: "OPEN" });',
    "landing/state.ts": "store.run(`UPDATE submissions SET state = 'landed'`);",
    "stray/file.ts": "",
    "cli/main.ts":
      'import "../vcs/backends"; import type { A } from "../adapters/registry"; import("../adapters/registry");',
    "vcs/backends.ts": "",
    "adapters/registry.ts": "",
  });

  expect(exitCode).toBe(1);
  expect(stdout.split("\n").sort()).toEqual([
    "base/up.ts imports tasks/a.ts, which is above it",
    expect.stringMatching(/^crew\/count\.ts exports a variable/),
    "crew/env.ts prints, exits or reads process.env",
    "crew/sql.ts opens SQLite outside store/",
    expect.stringMatching(/^crew\/status\.ts writes what only tasks\/transitions\.ts/),
    expect.stringMatching(/^cycle: (tasks\/[ab]\.ts) -> tasks\/[ab]\.ts -> \1$/),
    expect.stringMatching(/^every verb loads vcs\/backends\.ts/),
    expect.stringMatching(/^folders import each other: (plans|landing) -> (plans|landing) -> \1$/),
    expect.stringMatching(/^landing\/state\.ts writes what only tasks\/submission-transitions\.ts/),
    "stray/file.ts is in no layer",
  ]);
});
