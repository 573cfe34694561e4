import { execFileSync } from "node:child_process";
import { expect } from "vitest";
import { openContext } from "../../src/context/context";
import { runRounds } from "../../src/run/loop";
import { prepareRun } from "../../src/run/opening";
import { resolveScope } from "../../src/workstreams/scope";
import { MU } from "../support/crew";
import { test } from "../support/projects";

test("a task that closes just as the run asks whether it is over still lands", async ({ start, bare: crew }) => {
  const project = await start("git");
  const asAgent = { cwd: await project.workspace("x"), env: { ...crew.env, MU_AGENT_NAME: "x" } };
  await crew.mu("task add work --title work");
  await crew.mu("task claim work", asAgent);
  await project.commit(asAgent.cwd, { work: "done" });
  const scope = await resolveScope(openContext({ env: crew.env, cwd: crew.repo, warn: console.warn }));
  const read = scope.store.all.bind(scope.store);
  scope.store.all = (sql, ...values) => {
    if (sql.includes("status IN ('OPEN', 'IN_PROGRESS') LIMIT 1")) {
      scope.store.all = read;
      execFileSync(process.execPath, [MU, "task", "close", "work"], asAgent);
    }
    return read(sql, ...values);
  };

  await runRounds(await prepareRun(scope, {}), () => {});

  expect(await project.subjects()).toEqual(["work"]);
});
