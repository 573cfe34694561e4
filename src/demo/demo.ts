import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { MU_ENTRY } from "../base/paths";
import { shellLine } from "../base/shell";
import type { ProcessContext } from "../context/context";
import { git } from "../vcs/run";
import { createSandbox, type Narrator, type Sandbox } from "./sandbox";

const PLAN = `# A small shop

## Schema
RUN: echo 'items, orders' > schema.txt

## API
after: schema
RUN: if grep -q 'The gate faile[d]'; then echo 'GET /items' > api.txt; else echo FIXME > api.txt; fi

## Storefront
after: schema
RUN: if [ -e shop.txt ]; then echo cart >> shop.txt; else echo items > shop.txt; kill -9 $PPID; fi

## Release
after: api, storefront
RUN: cat schema.txt api.txt shop.txt > release.txt

## Handbook
RUN: if grep -q 'sent its work bac[k]'; then echo 'Refunds take a week' >> handbook.txt; else echo 'How to run the shop' > handbook.txt; fi
REVIEW: grep -q Refunds handbook.txt || { echo 'It says nothing of refunds'; false; }
`;

async function walkThrough({ mu, project, env }: Sandbox, { say, show }: Narrator): Promise<void> {
  writeFileSync(join(project, "..", "plan.md"), PLAN);
  env.MU_SCRIPTED_COMMAND = shellLine([process.execPath, join(MU_ENTRY, "..", "scripted-agent.cjs")]);
  say(
    "A plan is a Markdown file. These agents have no model, and simply run each task's RUN line, with the brief on stdin:",
  );
  show(PLAN.trimEnd());
  say("One command runs it on three agents, each in a worktree and a tmux window of its own.");
  say("The API's first attempt will fail the gate, and the Storefront's agent will be killed halfway.");
  say("Other agents review each piece of work before it lands, by its REVIEW line. They will object to the Handbook.");
  const gate = "! grep -H FIXME *.txt";
  const settings = ["--cli", "scripted", "--reviewer", "scripted", "--gate", gate];
  await mu("run", "../plan.md", "-w", "shop", ...settings, "--timeout", "5m");
  say("The API went back to an agent with the gate's output:");
  await mu("task", "notes", "api");
  say("The Handbook went back with its reviewer's objection, and was approved the second time:");
  await mu("task", "notes", "handbook");
  say("The killed agent's half of the Storefront was kept, and another went on from it:");
  await mu("diff", "storefront");
  say("All of it is on main, and each landing passed the gate:");
  show(await git({ cwd: project, env }, ["log", "--oneline", "--reverse"]));
  await mu("workstream", "destroy", "--yes");
}

export async function runDemo(
  outer: ProcessContext,
  keep: boolean,
  narrator: Narrator,
): Promise<{ keptAt: string | null }> {
  const sandbox = await createSandbox(outer, narrator);
  try {
    await walkThrough(sandbox, narrator);
    return { keptAt: keep ? sandbox.project : null };
  } finally {
    await sandbox.remove(keep);
  }
}
