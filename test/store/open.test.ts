import { mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { expect } from "vitest";
import { test } from "../support/crew";

const modeOf = (path) => (statSync(path).mode & 0o777).toString(8);

async function expectRefusedUntouched(crew, reason) {
  const contents = () => readdirSync(crew.state).map((name) => [name, readFileSync(join(crew.state, name), "base64")]);
  const before = contents();
  const message = expect.stringContaining(reason);
  expect(await crew.error("workstream init demo")).toMatchObject({ error: "StoreError", exitCode: 1, message });
  expect(contents()).toEqual(before);
}

test("the state folder and the database's files are private", async ({ bare: crew }) => {
  await crew.mu("workstream init demo");
  const files = readdirSync(crew.state).filter((name) => name.startsWith("muster.db"));

  expect(modeOf(crew.state)).toBe("700");
  expect(new Set(files.map((name) => modeOf(join(crew.state, name))))).toEqual(new Set(["600"]));
});

test("the database is at MU_DB_PATH, else under XDG_STATE_HOME, else under HOME", async ({ bare }) => {
  const places = {
    "elsewhere/my.db": { MU_DB_PATH: join(bare.home, "elsewhere/my.db") },
    "xdg/muster/muster.db": { MU_STATE_DIR: "", XDG_STATE_HOME: join(bare.home, "xdg") },
    ".local/state/muster/muster.db": { MU_STATE_DIR: "" },
  };

  for (const [path, env] of Object.entries(places)) {
    await bare.mu("workstream list", { env });
    expect(modeOf(join(bare.home, path))).toBe("600");
  }
});

test("another program's database is refused, untouched", async ({ bare }) => {
  mkdirSync(bare.state);
  new Database(join(bare.state, "muster.db")).exec("CREATE TABLE recipes (name)").close();

  await expectRefusedUntouched(bare, "another program");
});

test("a newer Muster's database is refused, untouched", async ({ bare }) => {
  await bare.mu("workstream list");
  new Database(join(bare.state, "muster.db")).exec("PRAGMA user_version = 9999").close();

  await expectRefusedUntouched(bare, "newer Muster");
});

test("a file that is no database is refused, untouched", async ({ bare }) => {
  bare.write(join(bare.state, "muster.db"), "A shopping list\n".repeat(100));

  await expectRefusedUntouched(bare, "not a SQLite database");
});

test("many processes can create the database and one workstream at once", async ({ bare }) => {
  const results = await Promise.all(Array.from({ length: 10 }, () => bare.mu("workstream init demo")));

  expect(results.filter(({ changed }) => changed)).toHaveLength(1);
  expect((await bare.mu("log")).items).toMatchObject([{ type: "workstream.created" }]);
});
