// Brings a clone to where it can run: system programs, dependencies and the build, each only when needed.
// With --build-only it is npm's `prepare` step, which must not install system programs.
import { existsSync, lstatSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { ensurePrograms, run } from "./system.mjs";

process.chdir(join(import.meta.dirname, ".."));
const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const isBuildOnly = process.argv.includes("--build-only");

if (!isBuildOnly) ensurePrograms({ tmux: "tmux", git: "git" });
// The tests of completion and of hosts leave out a shell that is missing, except in CI.
if (process.argv.includes("--all-shells")) ensurePrograms({ zsh: "zsh", fish: "fish", tcsh: "tcsh" });
// So does the test of the report's page with Chromium.
if (process.argv.includes("--chromium")) ensurePrograms({ chromium: "chromium" });

// npm writes its own record just before the lockfile, hence the slack.
const isOutdated = changedAt("package-lock.json") > changedAt("node_modules/.package-lock.json") + 5000;
// A worktree may link to another checkout's dependencies, which `npm ci` would empty.
const isLinked = lstatSync("node_modules", { throwIfNoEntry: false })?.isSymbolicLink();
if (!existsSync("node_modules/.bin/tsup") || (isOutdated && !isBuildOnly && !isLinked)) {
  console.error("Installing dependencies. SQLite may have to be compiled, which takes a minute or two.");
  // A global install from a git URL hands its own settings down to this one.
  const local = ["--global=false", "--location=project", `--prefix=${process.cwd()}`];
  run("npm", ["ci", "--include=dev", "--no-audit", "--no-fund", ...local]);
}

const sources = readdirSync("src", { recursive: true }).map((file) => join("src", file));
const inputs = [...sources, "package.json", "package-lock.json", "tsup.config.ts", "scripts/join-chunks.ts"];
const isStale = (output) => inputs.some((path) => changedAt(path) > changedAt(output));
if (isStale("dist/cli.cjs")) {
  console.error("Building.");
  run("node_modules/.bin/tsup", []);
}
// The SDK's types take the longest, and only a package needs them.
if (isBuildOnly && isStale("dist/index.d.ts"))
  run("node_modules/.bin/tsup", ["src/index.ts", "--dts-only", "--no-config", "--format=esm", "--silent"]);
