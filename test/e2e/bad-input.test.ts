import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { readPlan } from "../../src/plans/read";
import { IS_FULL, test } from "../support/crew";
import { READERS, samples } from "../support/fuzz";
import { spawnToy } from "../support/toy";

test.for(Object.keys(READERS))("the %s crash on no jumble of their own syntax", (name) => {
  const { read, pieces } = READERS[name];

  for (const parts of samples(pieces, IS_FULL ? 3000 : 500))
    expect(() => read(parts.join("")), JSON.stringify(parts)).not.toThrow();
});

test("JSON of any shape under the keys that the plan readers know is read or refused", () => {
  const key = fc.constantFrom(
    ..."id title tasks subtasks dependencies blockedBy files status priority master issue_type depends_on_id type parent number body labels items nodes userStories passes dependsOn".split(
      " ",
    ),
  );
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, 1, -1.5, "", "a", true),
      fc.array(tie("json")),
      fc.dictionary(key, tie("json")),
    ),
  }));

  for (const value of fc.sample(json, { seed: 1, numRuns: 1000 })) {
    for (const format of ["json", "beads", "taskmaster", "ralph", "github"]) {
      try {
        readPlan({ name: "plan", text: JSON.stringify(value) }, { format });
      } catch (error) {
        expect(error.name, JSON.stringify(value)).toBe("UsageError");
      }
    }
  }
});

const HOSTILE = `--force -x $(touch pwned) \`touch pwned\`; touch pwned #(touch pwned) #{pane_id} '); DROP TABLE tasks; -- " \\;`;

test("shell, tmux, SQL, option-like and escape text stays text in every field, branch and path", async ({
  bare: crew,
}) => {
  const [branch, file] = ["$(>pwned);#{pane_id}'\"", `-x ${HOSTILE}`];
  const text = `${HOSTILE} \x1b]0;title\x07\x1b[201~ end`;
  const plain = text.replace(/\p{Cc}/gu, "");
  crew.repo = crew.write(`../${HOSTILE.replaceAll("\\", "")}/README.md`, "").replace("/README.md", "");
  crew.env.MU_STATE_DIR = join(crew.root, `state ${HOSTILE.replaceAll("\\", "")}`);
  await crew.makeRepository();
  await crew.git("checkout", "-qb", branch);
  await crew.mu(["workstream", "init", "demo", `--target=${branch}`, `--copy=${HOSTILE}`, "--gate", "true"]);
  await crew.mu(["task", "add", "a", `--title=${text}`, `--description=${text}`, `--files=${text}`]);
  const toy = await spawnToy(crew, "worker-1", [], ["--workspace", `--workspace-from=${branch}`, `--env=K=${text}`]);
  for (const verb of ["task note a", "memory add", "log", "agent send worker-1"])
    await crew.mu([...verb.split(" "), "--", text]);
  await crew.mu("agent wait worker-1");
  await crew.mu("dispatch a");
  crew.write(join((await crew.mu("workspace path worker-1")).path, file), "Work");
  await crew.mu(["task", "close", "a", `--evidence=${text}`]);

  expect((await crew.mu("land")).items).toMatchObject([{ outcome: "landed", files: [file] }]);
  expect(await crew.task("a")).toMatchObject({ title: text, description: text, evidence: text, files: [text] });
  expect(toy.prompts()).toEqual([plain, expect.stringContaining(plain)]);
  expect((await crew.mu(["search", "--", "DROP", "');"])).count).toBeGreaterThan(0);
  for (const verb of [
    "state",
    "log",
    "task show a",
    "task tree",
    "memory list",
    "undo --list",
    "agent read worker-1",
    "workstream destroy --yes",
  ])
    expect(await crew.text(verb), verb).not.toMatch(/[^\P{Cc}\n\t]/u);
  expect(await crew.git("log", "-1", "--format=%s", branch)).toBe(plain);
  expect(readdirSync(crew.root, { recursive: true }).filter((path) => /(^|\/)pwned$/.test(path))).toEqual([]);
});
