import { join } from "node:path";
import { expect } from "vitest";
import { guessSetup } from "../../src/workspaces/guess-setup";
import { madeBy } from "../../src/workspaces/package-managers";
import { test } from "../support/crew";
import { SCRIPTED, writePlan } from "../support/plans";
import { COMMIT, makeProject } from "./support";

function withNpm(crew, script) {
  crew.write("../bin/npm", `#!/bin/sh\n${script}\n`, 0o755);
  crew.env.PATH = `${join(crew.root, "bin")}:${crew.env.PATH}`;
}

test("a run from a subfolder offers --dir, and with it all starts there, on that folder's lockfile", async ({
  bare,
}) => {
  withNpm(bare, "mkdir -p node_modules && touch node_modules/dependency");
  await makeProject(bare, `echo {} | tee app/package.json > app/package-lock.json && ${COMMIT} Package`);
  const run = (plan, ...flags) =>
    bare.run(["run", writePlan(bare, plan), "--command", SCRIPTED, ...flags], { cwd: join(bare.repo, "app") });

  const first = await run({ a: ["touch a"] }, "--gate", "test -f app/kept.txt");
  const second = await run(
    { b: ["cp kept.txt b"] },
    "--dir",
    "app",
    "--gate",
    "test -f b -a -f node_modules/dependency",
  );

  expect(first.stderr).toMatch(/works from the top.*--dir app/);
  expect(second.exitCode, second.stdout + second.stderr).toBe(0);
  expect(second.stderr).not.toContain("--dir");
  expect(second.stdout).toContain("set up with: (cd ./app && npm ci)");
  expect(await bare.git("show", "--format=", "--name-only")).toBe("app/b");
});

test("the set-up and a check start in --dir, and an export keeps it", async ({ bare }) => {
  await makeProject(bare);
  await bare.mu("workstream init demo --dir app/ --setup 'cp kept.txt made'");
  const { path } = (await bare.mu("workspace create ann")).workspace;
  await bare.mu("task add a --title A --check 'test -f made'");
  await bare.mu("task add b --title B --check 'test -f kept.txt'");
  await bare.mu("task claim a", { env: { MU_AGENT_NAME: "ann" } });

  await bare.mu("task close a", { cwd: path, env: { MU_AGENT_NAME: "ann" } });
  await bare.mu("task close b");

  await bare.mu("workstream export --out ../export");
  await bare.mu("workstream import ../export --as copy");
  expect((await bare.mu("workstream set -w copy")).workstream.dir).toBe("app");
});

test("--dir takes a committed folder of this repository, from its top or from here", async ({ bare }) => {
  await makeProject(bare, "mkdir new && git init -q inner");
  await bare.mu("workstream init demo");
  const inApp = { cwd: join(bare.repo, "app") };
  const dirFor = async (path) => (await bare.mu(["workstream", "set", "--dir", path], inApp)).workstream.dir;
  const refusalOf = async (path) => (await bare.error(["workstream", "set", "--dir", path])).message;

  for (const [path, dir] of Object.entries({ ".": "app", "..": null, "./lib": "lib", "": null }))
    expect(await dirFor(path), path).toBe(dir);
  expect(await refusalOf("README.md")).toContain("is not a folder");
  expect(await refusalOf("../home")).toContain("is outside");
  expect(await refusalOf("inner")).toContain("a repository of its own");
  expect(await refusalOf("new")).toContain("main has no folder new");
});

test("a package with no lockfile of its own is installed from the one above it", async ({ bare }) => {
  withNpm(bare, "true");
  for (const path of [
    "package.json",
    "package-lock.json",
    "app/package.json",
    "it's/package.json",
    "it's/package-lock.json",
  ])
    bare.write(path, "{}");
  await makeProject(bare, "touch app/package-lock.json");
  const guess = (dir) => guessSetup({ env: bare.env, stateDir: bare.state }, bare.repo, "main", dir);

  expect(await guess("app")).toBe("npm ci");
  expect(madeBy(`${await guess("it's")} && uv sync --frozen`)).toEqual(["it's/node_modules", ".venv"]);
});
