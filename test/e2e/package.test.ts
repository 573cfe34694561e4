import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ROOT, test } from "../support/crew";
import { blocksOf, readDoc } from "../support/docs";
import { SCRIPTED } from "../support/plans";

/** Unpacks the package into a project of its own. Its one dependency is linked, since building it takes minutes. */
async function install(crew) {
  const pack = ["pack", "--json", "--pack-destination", crew.root];
  const [{ filename, files }] = JSON.parse(await crew.succeed("npm", pack, { cwd: ROOT }));
  const modules = join(crew.root, "app", "node_modules");
  for (const folder of ["muster-crew", "@types"]) mkdirSync(join(modules, folder), { recursive: true });
  await crew.succeed("tar", [
    "-xzf",
    join(crew.root, filename),
    "--strip-components=1",
    "-C",
    `${modules}/muster-crew`,
  ]);
  for (const name of ["better-sqlite3", "@types/node"])
    symlinkSync(join(ROOT, "node_modules", name), join(modules, name));
  return files.map(({ path }) => path);
}

const MORE = `
import { MusterError } from "muster-crew";
const problem = await mu.showTask("missing").catch((error) => error);
const waiting = mu.inbox({ wait: true, signal: AbortSignal.abort() }).catch((error) => error.name);
console.log(problem instanceof MusterError && problem.name, await waiting);
// @ts-expect-error A task needs a title.
export const unchecked = () => mu.addTask({ impact: 1 });
export const typed = async (): Promise<string | undefined> => (await mu.call("memory list")).items[0]?.text;
// @ts-expect-error A result has only its own fields.
export const misread = async () => (await mu.call("memory list")).task;
// @ts-expect-error The blockers are required.
export const incomplete = () => mu.call("task block", { id: "build" });
// @ts-expect-error Only the command reads files.
export const unread = () => mu.call("task note", { id: "build", text: "", file: "notes.md" });
`;

test("a TypeScript program on the packed package type-checks, and runs a two-task crew", async ({ bare }) => {
  bare.write("package.json", JSON.stringify({ scripts: { test: "true" } }));
  await bare.makeRepository();
  const files = await install(bare);
  bare.write("../app/crew.mts", blocksOf(readDoc("docs/integrations.md"), "ts")[0] + MORE);
  const tsc = [
    join(ROOT, "node_modules/.bin/tsc"),
    "--strict --module nodenext --target es2022 --lib es2023 crew.mts".split(" "),
  ];

  await bare.succeed(...tsc, { cwd: join(bare.root, "app") });
  const output = await bare.succeed(process.execPath, ["../app/crew.mjs"], {
    env: { MU_CLI: "scripted", MU_SCRIPTED_COMMAND: SCRIPTED },
  });

  expect(output).toMatch(/Closed design.*Closed build.*\ndone\nTaskNotFoundError InterruptedError$/s);
  expect(
    files.filter((path) => !/^(dist\/[^/]+|docs\/.*|skills\/.*|examples\/.*|[A-Z]+(\.md)?|package\.json)$/.test(path)),
  ).toEqual([]);
  expect(files).toEqual(expect.arrayContaining(["skills/mu/SKILL.md", "dist/LICENSES.txt"]));
});
