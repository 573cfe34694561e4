import { existsSync } from "node:fs";
import { expect } from "vitest";
import { version } from "../../package.json";
import { wordsOf } from "../../src/base/shell";
import { VERBS } from "../../src/cli/catalog";
import { helpOnVerb } from "../../src/cli/help";
import { parse } from "../../src/cli/parse";
import { route } from "../../src/cli/route";
import { test } from "../support/crew";

test.for(Object.keys(VERBS))("the help of mu %s has an example that calls it correctly", async (name) => {
  const verb = (await VERBS[name]()).default;
  const example = helpOnVerb(name, verb).split("\nExample:\n")[1];
  const found = route(wordsOf(example.slice(example.indexOf("mu ") + 3)));

  expect(found.verb).toBe(name);
  expect(parse(name, verb, found.rest)).toBeDefined();
});

test("help leads from mu to each noun and verb, and needs no state", async ({ bare }) => {
  const overview = await bare.text("--help");
  const nouns = await bare.text("task --help");

  for (const [noun, verb] of Object.keys(VERBS).map((name) => name.split(" "))) {
    expect(overview).toContain(` ${noun} `);
    if (noun === "task") expect(nouns).toContain(`\n  ${verb} `);
  }
  expect(overview).toMatch(/^(.{0,80}\n){1,22}.{0,80}$/);
  expect(await bare.text("task block --help")).toMatch(/^Usage: mu task block.*--by.*Example:\n {2}mu task block/s);
  expect(await bare.text("help task block")).toBe(await bare.text("task block -h"));
  expect(await bare.text("--version")).toBe(version);
  expect(existsSync(bare.state)).toBe(false);
});
