import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "tsup";
import { expect } from "vitest";
import { ifUnlocked, isLocked, withLock } from "../../src/store/lock";
import { ROOT, test } from "../support/crew";

/** Starts a process that runs this code and then stays, and returns once it has run. */
async function startHolder(crew, code) {
  const script = `${code}; console.log("held"); setInterval(() => held, 1000)`;
  const holder = crew.exec(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT });
  await Promise.race([once(holder.stdout, "data"), holder.then(({ stderr }) => expect.fail(stderr))]);
  return { kill: () => holder.kill("SIGKILL") };
}

test("a lock keeps others out until its holder is killed", async ({ bare }) => {
  // No verb holds a lock for as long as it is told to, so the holder is built from the same source.
  const entry = [join(ROOT, "src/store/lock.ts")];
  await build({ entry, outDir: bare.root, format: "esm", target: "node20", config: false, silent: true });
  bare.write("../package.json", '{"type": "module"}');
  symlinkSync(join(ROOT, "node_modules"), join(bare.root, "node_modules"));
  const path = join(bare.state, "locks", "landing");
  const holder = await startHolder(
    bare,
    `import { tryLock } from "${bare.root}/lock.js"; const held = tryLock("${path}")`,
  );
  const work = async () => "ran";

  expect(isLocked(path)).toBe(true);
  expect(await ifUnlocked(path, work)).toBeUndefined();
  await expect(withLock(path, work, { timeoutMs: 20 })).rejects.toMatchObject({ name: "TimeoutError" });
  const waiting = withLock(path, work);
  holder.kill();

  expect(await waiting).toBe("ran");
  expect(isLocked(path)).toBe(false);
});

test("a writer holds up no reader, and when killed leaves neither its lock nor half its work", async ({ crew }) => {
  await crew.mu("task add -t Build");
  const writer = await startHolder(
    crew,
    `import Database from "better-sqlite3";
     const held = new Database("${crew.state}/muster.db").exec("BEGIN IMMEDIATE; UPDATE tasks SET title = 'Half'")`,
  );

  expect((await crew.mu("state")).ready).toMatchObject([{ title: "Build" }]);
  const claim = crew.mu("task claim build");
  writer.kill();

  expect((await claim).task).toMatchObject({ title: "Build", status: "IN_PROGRESS" });
});
