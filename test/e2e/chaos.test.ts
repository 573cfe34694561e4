import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { canIsolate } from "../../chaos/isolate.mjs";
import { PROMISES } from "../../chaos/promises.mjs";
import { ROOT } from "../support/crew";

const chaos = (...args) => execa(process.execPath, ["chaos/main.mjs", ...args], { cwd: ROOT, reject: false });

describe.skipIf(!canIsolate())("chaos", { timeout: 600_000 }, () => {
  test("a short set of seeds keeps every promise", async () => {
    const { exitCode, stdout } = await chaos("--seed", "1", "--count", "2");

    expect(exitCode, stdout).toBe(0);
  });

  test("each check fails when its promise is broken", async () => {
    const { exitCode, stdout } = await chaos("--sabotage");

    expect(exitCode).toBe(1);
    for (const name of Object.keys(PROMISES)) expect(stdout).toContain(`BROKEN: ${name}`);
  });
});
