import { renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../support/crew";

const facts = async (crew, command, options) =>
  (await crew.mu(command, options)).items.map(({ id, keptFor, text }) => `${id} ${keptFor} ${text}`);

test("a project's fact outlives its workstream, follows a move, and reaches a later brief", async ({ crew }) => {
  await crew.mu("memory add --project 'Use pnpm'");
  await crew.mu("memory add 'Only now'");
  await crew.mu("memory add 'Use tabs'");
  await crew.mu("memory add --project 'Use tabs'");
  expect(await facts(crew, "memory list")).toEqual([
    "1 project Use pnpm",
    "3 project Use tabs",
    "2 workstream Only now",
  ]);
  expect((await crew.mu("search pnpm")).items).toMatchObject([{ kind: "memory", workstreamName: "demo" }]);
  expect(await crew.error("memory remove 2 --project")).toMatchObject({ error: "MemoryNotFoundError" });
  await crew.mu("workstream destroy --yes --no-export");

  await crew.mu("memory remove 3");
  await crew.mu("memory remove 1");
  await crew.mu("undo --yes");
  expect(await facts(crew, "memory list --project", { cwd: crew.home })).toEqual([]);
  // With no workstream, a folder is known by its birth time. Where there is none, Node gives 0 or the time of change.
  const { birthtimeMs, ctimeMs } = statSync(crew.repo);
  const moved = birthtimeMs > 0 && birthtimeMs !== ctimeMs ? join(crew.root, "moved") : crew.repo;
  renameSync(crew.repo, moved);
  crew.repo = moved;
  await crew.mu("workstream init later");
  await crew.mu("task add build --title Build");
  await crew.spawn("w", "--command", "cat");
  await crew.mu("dispatch build --to w");

  const [brief] = await crew.mu("sql 'SELECT text FROM messages'");
  expect(brief.text).toContain("Use pnpm");
  expect(brief.text).not.toMatch(/Use tabs|Only now/);
});

test("it follows a workstream's project to a folder that is only a copy", async ({ crew }) => {
  await crew.mu("memory add --project 'Use pnpm'");
  await crew.sh("cp -R ../repo ../copy && rm -rf ../repo");
  crew.repo = join(crew.root, "copy");

  await crew.mu("workstream set -w demo --repo .");

  expect(await facts(crew, "memory list")).toEqual(["1 project Use pnpm"]);
});
