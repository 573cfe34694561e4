import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test as quick } from "vitest";
import { wordsOf } from "../../src/base/shell";
import { VERBS } from "../../src/cli/catalog";
import { parse } from "../../src/cli/parse";
import { route } from "../../src/cli/route";
import { OPERATIONS } from "../../src/operations/catalog";
import { fieldsOf } from "../../src/operations/inputs";
import { checkInput, loadOperation } from "../../src/sdk/call";
import { ROOT, test } from "../support/crew";

const open = async (crew, env = {}) =>
  (await import(join(ROOT, "dist", "index.mjs"))).openMuster({ cwd: crew.repo, env: { ...crew.env, ...env } });

quick("the SDK has every verb but those of a terminal and mu's own jobs", () => {
  const verbs = Object.keys(VERBS);

  expect(verbs).toEqual(expect.arrayContaining(Object.keys(OPERATIONS)));
  expect(verbs.filter((name) => !(name in OPERATIONS))).toEqual([
    "agent attach",
    "agent drain",
    "agent lookout",
    "hook",
    "mcp",
    "completion",
    "demo",
  ]);
});

quick.for(Object.keys(OPERATIONS))("the SDK takes what the command makes of the example of mu %s", async (name) => {
  const [operation, verb] = [await loadOperation(name), (await VERBS[name]()).default];
  const { input } = parse(name, verb, route(wordsOf(verb.example.slice(verb.example.indexOf("mu ") + 3))).rest);
  const asGiven = ([key, { kind }]) => {
    if (kind === "plans") return [key, input[key].map((path) => ({ name: path, text: "" }))];
    return [key, kind === "text" && Array.isArray(input[key]) ? input[key].join(" ") : input[key]];
  };

  expect(() => checkInput(name, operation, Object.fromEntries([...fieldsOf(operation)].map(asGiven)))).not.toThrow();
  // Arguments and options share one object.
  for (const word of operation.usage.split(" ").slice(1))
    expect(operation.options ?? {}).not.toHaveProperty(word.replace(/\W/g, ""));
});

quick.for([
  ["task show", {}, "task show: id must be a string"],
  ["task show", "a", "task show: its input must be an object"],
  ["task note", { id: "a" }, "text must be a string"],
  ["task note", { id: "a", text: "x", file: "notes.md" }, "it takes no file"],
  ["task add", { titel: "A" }, "it takes no titel. Did you mean title?"],
  ["task list", { limit: -1 }, "limit must be a whole number"],
  ["task list", { status: ["DONE"] }, "status must be one of OPEN"],
  ["task block", { id: "a", by: "b" }, "by must be an array of strings"],
  ["task wait", { ids: ["a"], timeout: "10m" }, "timeout must be a number"],
  ["task import", { files: ["plan.md"] }, "files must be an array of { name, text }"],
  ["agent spawn", { name: "a", env: { A: 1 } }, "env must be an object of strings"],
  ["undo", { yes: "no" }, "yes must be true or false"],
])("%s refuses %j", async ([name, input, message]) => {
  const operation = await loadOperation(name);

  expect(() => checkInput(name, operation, input)).toThrow(
    expect.objectContaining({ name: "UsageError", message: expect.stringContaining(message) }),
  );
});

test("a call gives the verb's JSON, and takes its text as it is", async ({ crew }) => {
  const mu = await open(crew);
  await mu.call("task import", { files: [{ name: "plan.md", text: "## A\n\n## B\n" }] });
  await mu.call("task block", { id: "b", by: ["a"] });
  await mu.call("task note", { id: "a", text: "-" });

  expect(await mu.call("task tree")).toEqual(await crew.mu("task tree"));
  expect(await mu.call("task notes", { id: "a" })).toMatchObject({ items: [{ content: "-" }] });
  await mu.call("workstream init", { workstream: "other" });
  expect(await mu.call("task list", {}, { workstream: "other" })).toEqual({ items: [], count: 0 });
  await expect(mu.call("task lsit")).rejects.toThrow("No operation task lsit. Did you mean task list?");
  await expect(mu.call("task list", { limit: "1" })).rejects.toMatchObject({ name: "UsageError", exitCode: 2 });
  await expect(mu.call("ask", { text: "Why?" })).rejects.toThrow("you are the lead");
  await expect(mu.call("inbox", { wait: true }, { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: "InterruptedError",
  });
});

test.runIf(existsSync("/proc/self/fd"))("no call leaves the database open", async ({ crew }) => {
  const mu = await open(crew);
  const { snapshot } = await mu.call("snapshot create");
  await mu.call("snapshot restore", { snapshot: String(snapshot.id) });
  await mu.call("doctor");
  await mu.call("task show", { id: "missing" }).catch(() => {});

  const links = readdirSync("/proc/self/fd").map((name) => `/proc/self/fd/${name}`);
  const files = links.filter((link) => existsSync(link)).map((link) => readlinkSync(link));
  expect(files.filter((path) => path.startsWith(crew.state))).toEqual([]);
});
