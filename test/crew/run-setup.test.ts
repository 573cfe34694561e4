import { expect } from "vitest";
import { guessSetup } from "../../src/workspaces/guess-setup";
import { testCommandOf } from "../../src/workstreams/test-command";
import { writeNpmProject } from "../support/npm-project";
import { finishRun, SCRIPTED, startRun, writePlan } from "../support/plans";
import { Project, test, WITH_JJ } from "../support/projects";

const settingsOf = async (crew) => (await crew.mu("workstream list")).items[0];

/** Puts programs first on the PATH, each of them this script. */
function install(crew, programs, script = "") {
  for (const program of programs) crew.write(`../bin/${program}`, `#!/bin/sh\n${script}\n`, 0o755);
  crew.env.PATH = `${crew.root}/bin:${crew.env.PATH}`;
}

/** A repository that mu takes for pnpm's, where pnpm is this script. */
async function pnpmProject(crew, script) {
  crew.write("package.json", JSON.stringify({ scripts: { test: "true" } }));
  crew.write("pnpm-lock.yaml", "");
  install(crew, ["pnpm"], script);
  await crew.makeRepository();
}

test.for(["git", ...WITH_JJ])(
  "in %s, tests that need a dependency pass with no --setup, and node_modules does not land",
  async (kind, { bare }) => {
    await writeNpmProject(bare);
    const project = new Project(bare, kind);
    Object.assign(bare.env, { JJ_USER: "Tester", JJ_EMAIL: "tester@example.com" });
    if (kind === "git") await bare.makeRepository();
    else await bare.sh("jj git init --no-colocate && jj commit -m 'First commit' && jj bookmark create main -r @-");
    const plan = writePlan(bare, {
      a: [`node test.js && touch a && ${project.commitLine("a")}`],
      // An install of the agent's own replaces the folder that mu made.
      b: [`npm ci && touch b && ${project.commitLine("b")}`],
    });

    const { exitCode, stdout, stderr } = await bare.run(["run", plan, "--command", SCRIPTED, "--gate", "npm test"]);

    expect(exitCode, stdout + stderr).toBe(0);
    expect(stdout).toContain("each workspace is set up with: npm ci");
    expect(await settingsOf(bare)).toMatchObject({ setup: "npm ci", isSetupGuessed: true });
    const landed = await project.git("log", "--format=", "--name-only", "main~2..main");
    expect(landed.split("\n").sort()).toEqual(["a", "b"]);
  },
);

test("a guessed set-up that fails is a warning, in a workspace and at the gate", async ({ bare }) => {
  await pnpmProject(bare, "mkdir -p node_modules && touch node_modules/half; echo No network; exit 1");

  const summary = await finishRun(startRun(bare, writePlan(bare, { a: ["touch a"] }), "--gate", "test -e a"));

  expect(summary).toMatchObject({ exitCode: 0, landed: ["a"] });
  expect(summary.stderr).toMatch(/failed in the workspace of .*No network/);
  expect(summary.stderr).toMatch(/failed in the gate's worktree.*No network/);
  expect(await bare.git("show", "--format=", "--name-only")).toBe("a");

  await bare.mu(["workstream", "set", "--setup", "pnpm install --frozen-lockfile"]);

  expect((await bare.error("workspace create ann")).error).toBe("SetupFailedError");
});

test("a gate that fails after a guessed set-up has failed shows both", async ({ bare }) => {
  await pnpmProject(bare, "echo The lockfile is out of date; exit 1");
  const plan = writePlan(bare, { a: ["touch a"] });

  await finishRun(startRun(bare, plan, "--gate", "echo No such module; test ! -e a", "--attempts", "1"));

  expect(await bare.text("task notes a")).toMatch(/The lockfile is out of date.*No such module/s);
});

test("work waits if a guessed set-up fails and the gate then fails on the target too", async ({ bare }) => {
  await pnpmProject(bare, "echo No network; exit 1");

  await finishRun(startRun(bare, writePlan(bare, { a: ["touch a"] }), "--gate", "test -d node_modules"));

  expect(await bare.task("a")).toMatchObject({ status: "CLOSED", landing: "pending" });
});

test("--setup '' means none, also in later runs, and a run with no gate suggests one", async ({ bare }) => {
  await pnpmProject(bare, `touch ${bare.root}/installed`);

  const first = await finishRun(startRun(bare, writePlan(bare, { a: ["touch a"] }), "--setup", ""));
  const second = await finishRun(startRun(bare, writePlan(bare, { b: ["touch b"] })));

  expect([first.landed, second.landed]).toEqual([["a"], ["b"]]);
  expect(bare.read("../installed")).toBeUndefined();
  expect(await settingsOf(bare)).toMatchObject({ setup: null, isSetupGuessed: false });
  expect(first.stderr).toMatch(/nothing checks the work.*--gate \\"pnpm test\\"/);
});

test("work in a folder that the project tracks lands, though an install writes there too", async ({ bare }) => {
  for (const name of ["composer.json", "composer.lock", "vendor/ours.php"]) bare.write(name, "");
  install(bare, ["composer"], "touch vendor/theirs.php");
  await bare.makeRepository();

  await finishRun(startRun(bare, writePlan(bare, { a: ["touch vendor/new.php"] })));

  expect(await bare.git("ls-files", "vendor")).toBe("vendor/new.php\nvendor/ours.php");
});

const ALL = ["npm", "pnpm", "yarn", "bun", "uv", "poetry", "bundle", "composer"];
const declaring = (packageManager) => ({ "package.json": JSON.stringify({ packageManager }) });

test.for([
  { names: "package.json npm-shrinkwrap.json", setup: "npm ci" },
  { names: "package.json bun.lockb", setup: "bun install --frozen-lockfile" },
  { names: "package.json yarn.lock", setup: "yarn install --frozen-lockfile" },
  { names: "package.json", texts: { "yarn.lock": "__metadata:\n" }, setup: "yarn install --immutable" },
  { names: "yarn.lock pnpm-lock.yaml", texts: declaring("yarn@4.1.0"), setup: "yarn install --immutable" },
  { names: "package-lock.json pnpm-lock.yaml", texts: declaring("npm@10.0.0"), setup: "npm ci" },
  { names: "package.json package-lock.json pnpm-lock.yaml", setup: "pnpm install --frozen-lockfile" },
  { names: "package.json package-lock.json pnpm-lock.yaml", programs: ["npm"], setup: "npm ci" },
  { names: "package.json", uncommitted: "package-lock.json", setup: "npm install --no-package-lock" },
  { names: "package.json package-lock.json", uncommitted: "yarn.lock", setup: "npm ci" },
  { names: "pyproject.toml poetry.lock", setup: "poetry install --no-interaction" },
  { names: "composer.json composer.lock", setup: "composer install --no-interaction" },
  { names: "Gemfile Gemfile.lock", setup: "BUNDLE_FROZEN=true bundle install" },
  { names: "package.json package-lock.json pyproject.toml uv.lock", setup: "npm ci && uv sync --frozen" },
  { names: "package.json" },
  { names: "package-lock.json" },
  { names: "pyproject.toml uv.lock", programs: [], warning: "uv is not on PATH" },
])("the set-up for $names is $setup", async (each, { bare }) => {
  const { names, texts = {}, uncommitted, programs = ALL, setup, warning } = each;
  for (const name of names.split(" ")) bare.write(name, "");
  for (const [name, text] of Object.entries(texts)) bare.write(name, text);
  await bare.makeRepository();
  if (uncommitted) bare.write(uncommitted, "");
  await bare.sh('mkdir ../bin && ln -s "$(command -v git)" ../bin/git');
  install(bare, programs);
  const warnings = [];
  const context = { env: { ...bare.env, PATH: `${bare.root}/bin` }, warn: (text) => warnings.push(text) };

  expect(await guessSetup(context, bare.repo, undefined)).toBe(setup);
  expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

test.for([
  [{ "package.json": '{"scripts":{"test":"vitest"}}' }, "npm test"],
  [{ "package.json": '{"scripts":{"test":"vitest"}}', "bun.lock": "" }, "bun run test"],
  [{ "package.json": '{"scripts":{"test":"echo Error: no test specified && exit 1"}}' }, undefined],
  [{ "package.json": "{", Makefile: "test: build\n", "go.mod": "" }, "make test"],
  [{ "pyproject.toml": "[tool.pytest.ini_options]", "uv.lock": "" }, "uv run pytest"],
  [{ "Cargo.toml": "" }, "cargo test"],
])("the test command for %j is %s", ([files, command], { bare }) => {
  for (const [name, text] of Object.entries(files)) bare.write(name, text);

  expect(testCommandOf(bare.repo)).toBe(command);
});
