import { readdirSync } from "node:fs";
import { expect } from "vitest";
import { MU, test } from "../support/crew";

test("the core loop runs as typed", async ({ bare: crew }) => {
  await crew.makeRepository();
  crew.write("../bin/mu", `#!/bin/sh\nexec "${process.execPath}" "${MU}" "$@"\n`, 0o755);

  const output = await crew.sh(`set -e; PATH="${crew.root}/bin:$PATH"
    mu workstream init auth-refactor
    mu task add --title "Design auth module" --impact 80 --effort-days 2
    mu task add --title "Build auth" --impact 80 --effort-days 5 --blocked-by design_auth_module
    mu agent spawn worker-1 --workspace --command sh
    mu task claim design_auth_module --for worker-1
    mu agent send worker-1 'mu task note design_auth_module done && mu task close design_auth_module'
    mu task wait design_auth_module && mu task next && mu state && mu log
    mu workstream destroy --yes`);

  expect(output).toMatch(/build_auth +OPEN +16/);
  expect(output).toContain("worker-1 task.noted Note on design_auth_module: done");
  expect(await crew.git("worktree", "list")).not.toContain("worker-1");
  expect(await crew.git("branch", "--format=%(refname:short)")).toBe("main");
  expect(readdirSync(`${crew.state}/workstreams`)).toEqual([]);
  expect((await crew.exec("tmux", ["-L", "test", "has-session"])).exitCode).toBe(1);
});
