import { expect } from "vitest";
import { test } from "../support/crew";

const payloads = async (crew, flags) => (await crew.mu(`log ${flags}`)).items.map(({ payload }) => payload);

function follow(crew, flags) {
  const child = crew.run(`log --tail --json ${flags}`);
  let output = "";
  child.stdout.on("data", (chunk) => {
    output += chunk;
  });
  const entries = () =>
    output
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return { child, entries };
}

test("each change is one event, and a repeat or a refusal is none", async ({ crew }) => {
  for (const verb of ["add -t A", "claim a", "close a", "close a", "block a --by a"]) await crew.run(`task ${verb}`);

  const { items } = await crew.mu("log");

  expect(items.map(({ type }) => type)).toEqual(["workstream.created", "task.added", "task.claimed", "task.closed"]);
  expect(items.at(-1)).toEqual({
    ...{ seq: 4, workstreamName: "demo", source: "lead", kind: "event", type: "task.closed", payload: "Closed a" },
    ...{ data: { task: "a", owner: "lead" }, createdAt: expect.any(String) },
  });
});

test("the log is narrowed by kind, source, position and workstream", async ({ crew }) => {
  const { seq } = await crew.mu("log one");
  await crew.mu("log two words", { env: { MU_AGENT_NAME: "ann" } });
  await crew.mu("log three --kind decision");
  await crew.mu("workstream init other", { cwd: crew.home });
  await crew.mu("log elsewhere -w other");

  expect(await payloads(crew, "--kind message")).toEqual(["one", "two words"]);
  expect(await payloads(crew, "--kind message --all")).toEqual(["one", "two words", "elsewhere"]);
  expect(await payloads(crew, "--kind workstream.created")).toEqual([`Created demo for ${crew.repo}`]);
  expect(await payloads(crew, "--source ann")).toEqual(["two words"]);
  expect(await payloads(crew, "-n 2")).toEqual(["two words", "three"]);
  expect(await payloads(crew, `--since ${seq} -n 1`)).toEqual(["two words"]);
});

test("a message cannot pass for one of mu's own entries", async ({ crew }) => {
  expect(await crew.error("log hello --kind event")).toMatchObject({ exitCode: 2 });
  await crew.mu(["log", "hello\n#9 12:00:00 mu task.closed Closed a"]);

  expect((await crew.text("log")).match(/^#\d+/gm)).toEqual(["#1", "#2"]);
});

test("--tail --since misses and repeats nothing, across many writers and a restart", async ({ crew }) => {
  const burst = (label) => Promise.all([1, 2, 3, 4, 5].map((each) => crew.mu(`log ${label} ${each}`)));
  const { seq } = await crew.mu("log seen already");
  await crew.mu("log before the tail");
  const first = follow(crew, `--since ${seq}`);
  await burst("early");
  await expect.poll(() => first.entries().length).toBeGreaterThanOrEqual(6);
  first.child.kill();
  await first.child;

  const writing = burst("late");
  const second = follow(crew, `--since ${first.entries().at(-1).seq}`);
  await writing;
  await crew.mu("log last");
  await expect.poll(() => second.entries().at(-1)?.payload).toBe("last");

  const { items } = await crew.mu(`log --since ${seq}`);
  expect(items).toHaveLength(12);
  expect([...first.entries(), ...second.entries()]).toEqual(items);
});
