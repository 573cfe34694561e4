import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { shellLine } from "../../src/base/shell";
import { LACKS_SANDBOX } from "../sandbox/support";
import { ROOT, test } from "../support/crew";
import { blocksOf, putOnPath, readDoc } from "../support/docs";
import { SCRIPTED } from "../support/plans";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "examples/README.md",
  ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`),
].filter((name) => name.endsWith(".md"));

const SAMPLES = '"$MUSTER"/test/plans/samples';
const BUILD_AUTH = "mu workstream init demo; mu task add -t 'Build auth'";
const TOY_PLANNER = `printf %s '["## Login\\nfiles: src"]' > ../answers.json
export MU_CLI=toy MU_TOY_COMMAND="node '$MUSTER/test/support/toy-agent.mjs' --hooks --log ../toy.log --answers ../answers.json"`;

/** For each block of a page, the line that sets its scene. `false` is for one that another suite runs. */
const SCENES = {
  "README.md": [false, false, "", ""],
  "examples/README.md": [""],
  "docs/agents.md": ["mu workstream init demo", false],
  "docs/commands.md": [`${BUILD_AUTH}; mu agent spawn worker-1`],
  "docs/dashboard.md": ["mu workstream init shop"],
  "docs/hosts.md": [false, false],
  "docs/integrations.md": [false],
  "docs/plan-formats.md": [
    `mu workstream init demo; mkdir -p specs/004-loans; cp ${SAMPLES}/markdown/TODO.md .
     cp ${SAMPLES}/markdown/speckit-tasks.md specs/004-loans/tasks.md`,
    `mkdir -p backlog/tasks; cp ${SAMPLES}/data/backlog-task.md backlog/tasks/task-14.md; cp ${SAMPLES}/data/jira.csv Jira.csv
     gh() { cat ${SAMPLES}/data/gh-issues.json; }`,
    `cp ${SAMPLES}/data/ralph-prd.json prd.json`,
  ],
  "docs/plans.md": ["mu workstream init demo", `mv plan.md idea.md; ${TOY_PLANNER}`],
  "docs/review.md": [
    "",
    `mu task open build_auth; mu workspace create w; mkdir "$(mu workspace path w)/.github"
     MU_AGENT_NAME=w mu task claim build_auth; touch "$(mu workspace path w)/.github/ci.yml"; mu task close build_auth`,
  ],
  "docs/pull-requests.md": [false],
  "docs/report.md": [BUILD_AUTH],
  "docs/running.md": ["", "mu task open build_auth; mu agent spawn worker-1 --workspace"],
  "docs/sandbox.md": [LACKS_SANDBOX ? false : ""],
  "docs/storage.md": [BUILD_AUTH, ""],
  "docs/tasks.md": ["mu workstream init demo"],
  "docs/team.md": [
    `${BUILD_AUTH}; MU_AGENT_NAME=ann mu ask Which? --timeout 0.1 || true`,
    "",
    "",
    "mu agent spawn worker-1",
  ],
  "docs/workspaces.md": [
    "mu workstream init demo",
    'touch "$(mu workspace path worker-1)/work"; mu agent close worker-1 --discard-workspace',
  ],
};

test.for(Object.keys(SCENES))("the commands of %s run", async (page, { bare }) => {
  bare.write("package.json", JSON.stringify({ scripts: { test: "true" } }));
  bare.write("package-lock.json", JSON.stringify({ lockfileVersion: 3, packages: { "": {} } }));
  bare.write("plan.md", blocksOf(readDoc("docs/plans.md"), "markdown")[0]);
  await bare.makeRepository();
  putOnPath(bare);
  const env = { MUSTER: ROOT, MU_CLI: "scripted", MU_SCRIPTED_COMMAND: SCRIPTED, npm_config_offline: "true" };
  const blocks = blocksOf(readDoc(page));

  expect(blocks).toHaveLength(SCENES[page].length);
  for (const [index, block] of blocks.entries()) {
    // A scripted agent stands in for the real CLIs, which the live suite runs.
    const typed = block.replace(/(--cli|--crew) claude\S*/g, "$1 scripted");
    if (SCENES[page][index] !== false) await bare.sh(`set -e\n${SCENES[page][index]}\n${typed}`, { env });
  }
});

test("every page with commands is run, and every link leads somewhere", () => {
  expect(PAGES.filter((page) => blocksOf(readDoc(page)).length > 0).sort()).toEqual(Object.keys(SCENES).sort());
  for (const page of PAGES)
    for (const [, target] of readDoc(page).matchAll(/\]\(([^)#]+)[^)]*\)/g))
      expect(existsSync(join(ROOT, dirname(page), target)), `${page} links ${target}`).toBe(true);
});

test("the loop in docs/agents.md gets receipts and exact answers", async ({ crew }) => {
  const loop = `answer() { echo "You said $1"; }\n${blocksOf(readDoc("docs/agents.md"))[1]}`;
  await crew.spawn("worker-1", "--command", shellLine(["sh", crew.write("../loop.sh", loop)]));

  expect(await crew.text("agent ask worker-1 hello")).toBe("You said hello");
});
