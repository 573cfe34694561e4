import { join } from "node:path";
import { expect } from "vitest";
import { IS_FULL, ROOT, test } from "../support/crew";

// Through the SDK, each call of which opens the database as a command does, without the cost of starting Node.
const SDK = join(ROOT, "dist", "index.mjs");

const ROUNDS = IS_FULL ? 25 : 2;
const WRITER = `const mu = await (await import(process.argv[1])).openMuster();
for (let step = 0; step < ${ROUNDS}; step++) {
  const id = \`\${process.env.MU_AGENT_NAME}_\${step}\`;
  await mu.addTask({ id, title: id });
  await mu.claimTask(id);
  await mu.noteTask("common", id);
  await mu.closeTask(id);
}`;

test(`32 processes make ${4 * ROUNDS} mixed writes each, and none is refused or lost`, { timeout: 900_000 }, async ({
  crew,
}) => {
  await crew.mu("task add -t Common");

  await Promise.all(
    Array.from({ length: 32 }, (_, index) =>
      crew.succeed(process.execPath, ["--input-type=module", "-e", WRITER, SDK], {
        env: { MU_AGENT_NAME: `w${index}` },
      }),
    ),
  );

  const counts = `SELECT (SELECT count(*) FROM tasks WHERE status = 'CLOSED' AND name LIKE owner_name || '%') AS closed,
    (SELECT count(DISTINCT content) FROM notes) AS notes, (SELECT count(*) FROM log WHERE source != 'lead') AS entries`;
  expect(await crew.mu(["sql", counts])).toEqual([{ closed: 32 * ROUNDS, notes: 32 * ROUNDS, entries: 128 * ROUNDS }]);
});

test("100 live agents are listed, and only those that die lose their tasks", async ({ crew }) => {
  const mu = await (await import(SDK)).openMuster({ cwd: crew.repo, env: crew.env });
  const names = Array.from({ length: 100 }, (_, index) => `w${index}`);
  await mu.importPlan(names.map((name) => `## ${name}\n`).join(""));
  const panes = [];
  for (const name of names) panes.push((await mu.spawnAgent(name, { command: "sh" })).agent.paneId);
  for (const name of ["w0", "w50", "w98", "w99"]) await mu.claimTask(name, { for: name });

  for (const index of [0, 99]) await crew.tmux("kill-pane", "-t", panes[index]);

  const { agents, inProgress, orphans } = await crew.mu("state");
  const having = (wanted) => agents.filter(({ status }) => status === wanted).map(({ name }) => name);
  expect([having("terminated"), having("needs_input").length, orphans]).toEqual([["w0", "w99"], 98, []]);
  expect(inProgress.map(({ name }) => name)).toEqual(["w50", "w98"]);
});
