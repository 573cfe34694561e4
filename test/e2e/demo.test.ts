import { existsSync, readdirSync } from "node:fs";
import { expect } from "vitest";
import { test } from "../support/crew";

test("the demo needs no terminal, and leaves nothing behind", async ({ bare: crew }) => {
  const scratch = crew.write("../scratch/.keep", "").replace("/.keep", "");

  expect(await crew.text("demo", { env: { TMPDIR: scratch } })).toMatch(
    /(?=.*api failed the gate)(?=.*worker-\d died)(?=.*sent the work of handbook back).*5 of 5 tasks closed.*Nothing was left behind/s,
  );

  expect(readdirSync(scratch)).toEqual([".keep"]);
  expect(existsSync(crew.state)).toBe(false);
});

test("the demo's project stays with --keep", async ({ bare }) => {
  const { keptAt } = await bare.mu("demo --keep", { env: { TMPDIR: bare.root } });

  expect(existsSync(`${keptAt}/release.txt`)).toBe(true);
});

test("Ctrl-C in the demo leaves nothing behind", async ({ bare }) => {
  const demo = bare.run("demo", { env: { TMPDIR: bare.home }, detached: true });
  let output = "";
  demo.stdout.on("data", (chunk) => {
    output += chunk;
  });
  await expect.poll(() => output).toContain("Spawned");

  process.kill(-demo.pid, "SIGINT");

  expect((await demo).exitCode).toBe(130);
  expect(readdirSync(bare.home)).toEqual([".gitconfig"]);
});
