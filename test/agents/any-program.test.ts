import { join } from "node:path";
import { expect } from "vitest";
import { endsFaintly } from "../../src/adapters/screen";
import { shellLine } from "../../src/base/shell";
import { test } from "../support/crew";
import { spawnToy, toyProgram } from "../support/toy";

test.for([
  ["> \x1b[2mType here\x1b[0m │", true],
  ["> \x1b[7mT\x1b[0m\x1b[38;2;108;112;134mype here", true],
  ["> \x1b[38;5;244mType here", true],
  ["> \x1b[38;5;103mType here", true],
  ["> \x1b[38;5;111mtyped", false],
  ["\x1b[2m> \x1b[22mtyped", false],
  ["\x1b[90m> \x1b[39m\x1b[48;2;2;2;2mtyped", false],
  ["> \x1b[38;2;230;230;230mtyped", false],
])("whether %j ends faintly", ([row, isFaint]) => expect(endsFaintly(row)).toBe(isFaint));

test("a program with a blank screen is still starting, and then takes each message by itself", async ({ crew }) => {
  const toy = toyProgram(crew, "w", "--blank-until", `${crew.root}/go`);
  const spawning = crew.spawn("w", "--command", toy.command);
  await expect.poll(async () => (await crew.run("agent show w")).stdout).toContain("its screen is blank");
  for (const text of ["one", "two"])
    expect(await crew.mu(["agent", "send", "w", text])).toMatchObject({ outcome: "queued", reason: "starting" });

  crew.write("../go", "");

  await spawning;
  await expect.poll(() => toy.prompts()).toEqual(["one", "two"]);
});

test("a program with an input box gets nothing while it loads or works, and its answer has no box", async ({
  crew,
}) => {
  const command = [process.execPath, join(import.meta.dirname, "../support/boxed-agent.mjs"), `${crew.root}/go`];
  const spawning = crew.spawn("w", "--command", shellLine(command));
  await expect.poll(async () => (await crew.run("agent show w")).stdout).toContain("it says that it is loading");
  expect(await crew.mu("agent send w one")).toMatchObject({ outcome: "queued", reason: "starting" });

  crew.write("../go", "");
  await spawning;

  expect(await crew.text("agent ask w two")).toBe("TWO");
  expect(await crew.screen("w")).toContain("you: one\nONE\nyou: two");
});

test.for([
  ["the same as at start-up", "Type your message"],
  ["drawn faintly", "\x1b[2mTry tip #\x1b[0m"],
])("a hint that is %s is no draft, and typed text still is one", async ([, hint], { crew }) => {
  const toy = await spawnToy(crew, "w", ["--hint", hint]);
  for (const text of ["one", "two"]) expect((await crew.mu(["agent", "send", "w", text])).outcome).toBe("sent");
  await expect.poll(toy.prompts).toEqual(["one", "two"]);

  await crew.mu("agent keys w h i");

  expect(await crew.mu("agent send w three")).toMatchObject({ outcome: "queued", reason: "draft" });
});

test("a message that waits on what may be a hint says how to send it anyway", async ({ crew }) => {
  const toy = await spawnToy(crew, "w", ["--hint", "Try tip #"]);
  await crew.mu("agent send w one");

  const [command] = /(?<=mu )agent outbox --send \d+/.exec(await crew.text("agent send w two"));
  await crew.mu(command);

  await expect.poll(() => toy.prompts()).toEqual(["one", "two"]);
  expect((await crew.error(command)).message).toContain("never types one twice");
});
