import { existsSync } from "node:fs";
import { join } from "node:path";
import { parseJson, readText, textAt } from "../base/json";

/** Build tools whose test command is the same in every project, by the file that shows them. */
const BY_FILE = {
  "Cargo.toml": "cargo test",
  "go.mod": "go test ./...",
  "mix.exs": "mix test",
  gradlew: "./gradlew test",
  "pom.xml": "mvn test",
  ".rspec": "bundle exec rspec",
  "bin/rails": "bin/rails test",
  "phpunit.xml": "vendor/bin/phpunit",
  "phpunit.xml.dist": "vendor/bin/phpunit",
};

// `bun test` is Bun's own runner, and not the project's script.
const SCRIPT_RUNNERS = {
  "pnpm-lock.yaml": "pnpm test",
  "bun.lock": "bun run test",
  "bun.lockb": "bun run test",
  "yarn.lock": "yarn test",
};

const PYTEST_RUNNERS = { "uv.lock": "uv run pytest", "poetry.lock": "poetry run pytest" };

/** The command that seems to run a project's tests. It is only ever suggested. */
export function testCommandOf(repo: string): string | undefined {
  const has = (name: string): boolean => existsSync(join(repo, name));
  const read = (name: string): string => readText(join(repo, name)) ?? "";
  const firstOf = (commands: Record<string, string>): string | undefined =>
    Object.entries(commands).find(([name]) => has(name))?.[1];
  const script = textAt(parseJson(read("package.json")), "scripts.test");
  // `npm init` writes a test script that only fails.
  if (script && !script.includes("no test specified")) return firstOf(SCRIPT_RUNNERS) ?? "npm test";
  if (/^test\s*:(?!=)/m.test(read("Makefile"))) return "make test";
  if (/"test"\s*:/.test(read("composer.json"))) return "composer test";
  if (has("pytest.ini") || read("pyproject.toml").includes("pytest")) return firstOf(PYTEST_RUNNERS) ?? "pytest";
  return firstOf(BY_FILE);
}
