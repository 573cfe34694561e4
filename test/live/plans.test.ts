import { expect } from "vitest";
import { writeNpmProject } from "../support/npm-project";
import { finishRun } from "../support/plans";
import { SELECTED_CLIS, test } from "./support/live";

const HAS_PI = SELECTED_CLIS.includes("pi");

const CLOSE_OWN_TASK = `mu task close "$(mu me tasks --json | node -p 'JSON.parse(fs.readFileSync(0)).items[0].name')"`;

/** What the scripted model does for a task: it makes a file with the project's dependency, and closes its task. */
const work = (file, ...needed) =>
  `RUN: ls ${["test.js", ...needed].join(" ")} && node -p 'require("shout")("${file}")' > ${file} && git add -A && git commit -qm ${file} && ${CLOSE_OWN_TASK}`;

const SPEC_KIT = `# Tasks: Greetings

**Input**: Design documents from \`/specs/001-greetings/\`

## Phase 1: Setup

- [X] T001 Make the package

## Phase 2: User Story 1 - Greet (Priority: P1)

- [ ] T002 [US1] Say hello in hello.txt
  ${work("hello.txt")}

## Phase 3: User Story 2 - Part (Priority: P2)

- [ ] T003 [US2] Say goodbye in bye.txt
  ${work("bye.txt")}

## Phase 4: Polish & Cross-Cutting Concerns

- [ ] T004 List the greetings in index.txt
  ${work("index.txt", "hello.txt", "bye.txt")}

## Notes

- Every greeting is in capitals
`;

const WRITTEN = `# Greetings

Every greeting is in capitals.

## Hello

files: hello.txt

${work("hello.txt")}

## Index

after: Hello
files: index.txt

${work("index.txt", "hello.txt")}
`;

/** An npm project with nothing installed and no workstream, as a new user has it. */
async function startProject(live) {
  await live.mu("workstream destroy --yes");
  await writeNpmProject(live);
  await live.sh("git add -A && git commit -qm 'Add the package'");
  live.prepare("pi");
  live.env.MU_CLI = "pi";
}

const runPlan = (live, path) => finishRun(live.run(["run", path, "--json", "--gate", "npm test"]));

test.runIf(HAS_PI).concurrent("a spec-kit plan lands in an npm project with only a gate", async ({ live }) => {
  await startProject(live);
  live.write("specs/001-greetings/tasks.md", SPEC_KIT);

  const summary = await runPlan(live, "specs/001-greetings/tasks.md");

  expect(summary, summary.stderr).toMatchObject({ exitCode: 0, failed: [], counts: { tasks: 4, closed: 4 } });
  expect((await live.git("diff", "--name-only", "main~3")).split("\n")).toEqual(["bye.txt", "hello.txt", "index.txt"]);
  expect(await live.git("log", "-1", "--format=%s")).toBe("index.txt");
  expect(live.read("hello.txt")).toBe("HELLO.TXT\n");
  expect(live.prompts()).toEqual(Array(3).fill(expect.stringContaining("Every greeting is in capitals")));
});

test.runIf(HAS_PI).concurrent("mu plan has pi write a plan, which then lands", async ({ live }) => {
  await startProject(live);
  const answer = live.write(
    "../answer.md",
    `I have read the project.\n\n\`\`\`markdown\n${WRITTEN}\`\`\`\n\nGood luck.`,
  );

  const written = await live.mu(["plan", `Add greetings\nRUN: cat test.js\nQUOTE: ${answer}`]);

  expect(written.tasks).toMatchObject([{ name: "hello" }, { name: "index", blockedBy: ["hello"] }]);
  expect(live.read("plan.md")).toBe(WRITTEN);
  const request = live.lastRequestWith("Add greetings");
  expect(request).toContain("node:assert");
  expect(request).not.toMatch(/"name":"(edit|write)"/);
  expect((await live.mu("workstream list")).items).toEqual([]);

  const summary = await runPlan(live, "plan.md");

  expect(summary, summary.stderr).toMatchObject({ exitCode: 0, landed: ["hello", "index"] });
  expect(live.read("index.txt")).toBe("INDEX.TXT\n");
});
