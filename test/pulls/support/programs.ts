import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fromCondaForge } from "../../../scripts/conda.mjs";

const VERSIONS = { gitea: "1.25.5", gh: "2.102.0" };

/** The path of a program from conda-forge. Without it the tests that need it are skipped, except in CI. */
export function fetchProgram(program) {
  const version = VERSIONS[program];
  const bin = fromCondaForge(`${program}=${version}`, `${program}-${version}`, program);
  if (bin) return join(bin, program);
  const advice = "Install micromamba, with which the tests fetch it from conda-forge";
  if (process.env.CI) throw new Error(`CI needs ${program}. ${advice}`);
  console.warn(`The tests that need ${program} are skipped. ${advice}`);
  return undefined;
}

const OPENAPI = "@octokit/openapi@24.0.0";

/** GitHub's description of its REST API. The package unpacks to 400 MB, so it is no dependency, and one file is kept. */
export function fetchOpenApi() {
  const cache = join(homedir(), ".cache", "muster");
  const file = join(cache, `${OPENAPI.replace(/\W+/g, "-").slice(1)}.json`);
  if (existsSync(file)) return file;
  mkdirSync(cache, { recursive: true });
  const cwd = mkdtempSync(join(cache, "openapi-"));
  const inside = "package/generated/api.github.com.json";
  const tarball = execFileSync("npm", ["pack", "--silent", OPENAPI], { cwd, encoding: "utf8" }).trim();
  execFileSync("tar", ["-xzf", tarball, inside], { cwd });
  renameSync(join(cwd, inside), file);
  rmSync(cwd, { recursive: true });
  return file;
}

/** The global set-up. It fetches, one at a time, what the files that are to run will ask for. */
export default function setup({ vitest }) {
  const willRun = (name) => vitest.filenamePattern?.some((word) => `test/pulls/${name}.test.ts`.includes(word)) ?? true;
  if (willRun("gitea")) fetchProgram("gitea");
  if (willRun("github") && fetchProgram("gh")) fetchOpenApi();
}
