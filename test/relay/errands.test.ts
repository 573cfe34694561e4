import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ERRANDS } from "../../src/outpost/errands";

test("the outpost knows every errand, each by a title of its own", () => {
  const source = join(import.meta.dirname, "../../src");
  const defined = readdirSync(source, { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => [...readFileSync(join(source, file), "utf8").matchAll(/= (?:errand|cloneErrand)\(\s*"(.+?)"/g)])
    .map(([, title]) => title);
  const listed = ERRANDS.map(({ title }) => title);

  expect(listed.toSorted()).toEqual(defined.toSorted());
  expect(new Set(listed).size).toBe(listed.length);
});
