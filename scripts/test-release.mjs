// Runs the last release's own tests against this build. Arguments go to vitest.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";

const ROOT = join(import.meta.dirname, "..");
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const { version, commit, leftOut, internal, corrected } = readJson(join(ROOT, "test/upgrade/release.json"));

/** The release's files, with this build in the place of its own. */
function checkOutRelease(folder) {
  if (spawnSync("git", ["cat-file", "-e", commit], { cwd: ROOT }).status !== 0)
    throw new Error(`This clone lacks the commit of ${version}. Get it with: git fetch --unshallow`);
  const input = execFileSync("git", ["archive", commit], { cwd: ROOT, maxBuffer: 2 ** 30 });
  execFileSync("tar", ["-x", "-C", folder], { input });
  for (const name of ["dist", "node_modules"]) symlinkSync(join(ROOT, name), join(folder, name));
  // vitest ignores --exclude for a project that has its own list.
  for (const file of Object.keys(leftOut)) rmSync(join(folder, file));
}

/** Each test's result, by its file and its title. */
function runTests(folder) {
  const report = join(folder, "report.json");
  const reporters = ["--reporter=default", "--reporter=json", `--outputFile.json=${report}`];
  const args = ["run", "--project", "main", ...reporters, ...process.argv.slice(2)];
  spawnSync(join(ROOT, "node_modules/.bin/vitest"), args, { cwd: folder, stdio: "inherit" });
  return readJson(report).testResults.flatMap(({ name, status, assertionResults }) => {
    const file = relative(folder, name);
    // A file that does not load has no tests to fail.
    if (assertionResults.length === 0) return [{ name: file, status }];
    return assertionResults.map((each) => ({ name: `${file}: ${each.fullName}`, status: each.status }));
  });
}

const folder = mkdtempSync(join(tmpdir(), "mu-release-"));
try {
  checkOutRelease(folder);
  const results = runTests(realpathSync(folder));
  const named = (status) => results.filter((each) => each.status === status).map(({ name }) => name);
  const [passed, failed] = [named("passed"), named("failed")];
  const broken = failed.filter((name) => !(name in corrected || name in internal));
  const countIn = (list) => failed.filter((name) => name in list).length;
  for (const name of broken) console.error(`Broken: ${name}`);
  for (const name of passed.filter((each) => each in corrected || each in internal))
    console.error(`Listed as failing, but passes: ${name}`);
  console.error(
    `Of the tests of ${version}, ${passed.length} pass, ${countIn(corrected)} expect a result that has been corrected, ${countIn(internal)} need its own source, and ${broken.length} are broken.`,
  );
  process.exitCode = broken.length > 0 || passed.length === 0 ? 1 : 0;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
