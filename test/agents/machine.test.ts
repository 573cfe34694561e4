import { cpSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ROOT, test } from "../support/crew";

/** Another installation of this build, whose dependencies the test then provides. */
function install(crew) {
  const folder = join(crew.root, "other");
  cpSync(join(ROOT, "dist"), join(folder, "dist"), { recursive: true, filter: (path) => !path.endsWith("/cache") });
  return { folder, mu: join(folder, "dist", "mu.cjs") };
}

test("an agent's terminal is its pane, and not the caller's editor", async ({ crew }) => {
  const env = { TERM_PROGRAM: "vscode", TERMINAL_EMULATOR: "JetBrains-JediTerm", GEMINI_CLI_IDE_SERVER_PORT: "1" };
  await crew.mu(["agent", "spawn", "w", "--command", "env > ../env; exec sh"], { env });

  expect(crew.read("../env")).toMatch(/^TERM_PROGRAM=tmux$/m);
  expect(crew.read("../env")).not.toMatch(/vscode|JetBrains|_IDE_/);
});

test("an agent's mu outlives its Node, and names the repair when its installation has gone", async ({ crew }) => {
  const { folder, mu } = install(crew);
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const node = join(crew.root, "node");
  // A copy of the program would take a hundred megabytes, so this Node only says that it is elsewhere.
  const asMoved = crew.write("../moved.cjs", `process.execPath = ${JSON.stringify(node)};`);
  symlinkSync(process.execPath, node);
  await crew.succeed(node, ["-r", asMoved, mu, "agent", "spawn", "w", "--command", 'echo "$MU_BIN" > ../bin; exec sh']);
  const agentsMu = () => crew.exec(crew.read("../bin").trim(), ["--version"]);

  rmSync(node);
  expect((await agentsMu()).exitCode).toBe(0);
  renameSync(folder, `${folder}.old`);
  expect((await agentsMu()).stderr).toContain("Run any mu command outside this pane");
  await crew.mu("state");
  expect((await agentsMu()).exitCode).toBe(0);
});

test("an addon that does not load is named with its repair, and doctor leaves the database alone", async ({ crew }) => {
  const { folder, mu } = install(crew);
  crew.write(join(folder, "node_modules/better-sqlite3/build/Release/better_sqlite3.node"), "For another machine");
  const repair = `cd ${folder} && npm rebuild better-sqlite3`;

  const listing = await crew.exec(process.execPath, [mu, "task", "list"]);
  const doctor = await crew.exec(process.execPath, [mu, "doctor", "--json"]);

  expect(listing).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(repair) });
  expect(JSON.parse(doctor.stdout).items).toContainEqual(
    expect.objectContaining({ check: "database", command: repair }),
  );
});
