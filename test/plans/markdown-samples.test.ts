import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readPlan } from "../../src/plans/read";

const sample = (name) => readFileSync(new URL(`samples/markdown/${name}`, import.meta.url), "utf8");

/** The right reading of each sample, model-labelled. A task is found by a part of its title. */
const EXPECTED = JSON.parse(sample("expected.json"));

const SAVED_AS = {
  written: (text) => text,
  "Windows saves it": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "stars for bullets and tabs for spaces": (text) => text.replace(/^( *)- /gm, "$1* ").replace(/^ {2}/gm, "\t"),
  "copied from a terminal": (text) => text.replace(/^#.*/gm, "\x1b[1m$&\x1b[0m"),
  "no blank lines": (text) => text.replace(/\n+/g, "\n"),
  "spaces at the ends of lines": (text) => text.replaceAll("\n", "  \n"),
};

/** Everything that a task waits for, directly or not. A parent waits for its children. */
function waitsOf(task, tasks) {
  const found = new Set([task]);
  for (const each of found)
    for (const next of [...each.after, ...tasks.filter(({ parents }) => parents.includes(each))]) found.add(next);
  found.delete(task);
  return found;
}

describe.for(Object.keys(EXPECTED))("%s", (name) => {
  test.for(Object.keys(SAVED_AS))("reads as its author meant: %s", (way) => {
    const expected = EXPECTED[name];
    const { format, tasks, context } = readPlan({ name: "-", text: SAVED_AS[way](sample(name)) });
    const find = (part) => tasks.find(({ fields }) => fields.title.includes(part)) ?? expect.fail(`no task ${part}`);

    expect([format, tasks.length]).toEqual([expected.format, expected.count]);
    expect(context.map(({ text }) => text).join()).toContain(expected.context);
    for (const { title, closed, holds = "", after = [], notAfter = [] } of expected.tasks) {
      const task = find(title);
      const waits = waitsOf(task, tasks);
      expect(task.status, title).toBe(closed ? "CLOSED" : "OPEN");
      expect(task.fields.description, title).toContain(holds);
      expect(
        [...after, ...notAfter].filter((other) => waits.has(find(other))),
        title,
      ).toEqual(after);
    }
  });
});
