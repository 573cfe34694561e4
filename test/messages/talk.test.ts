import { expect } from "vitest";
import { openContext } from "../../src/context/context";
import { sendTo } from "../../src/messages/address";
import { resolveScope } from "../../src/workstreams/scope";
import { IS_FULL, test } from "../support/crew";
import { spawnToy } from "../support/toy";

const as = (name) => ({ env: { MU_AGENT_NAME: name } });

test("a question blocks its asker until the reply, which then goes nowhere else", async ({ crew }) => {
  const toy = await spawnToy(crew, "w", ["--hooks"]);
  await crew.mu("task add --title Build");
  await crew.mu("task claim build --for w");
  const asking = crew.text(["ask", "Tabs or spaces?"], as("w"));

  const [question] = (await crew.mu("inbox --wait")).items;
  expect(question).toMatchObject({ kind: "question", sender: "w", text: "Tabs or spaces?" });
  expect((await crew.mu("state")).attention).toMatchObject([
    { kind: "question", command: `mu reply ${question.id} <text>` },
  ]);
  expect(
    (await crew.run("task wait build --stuck-after 0.1 --on-stall exit --timeout 0.5")).exitCode,
    "it is not stalled",
  ).toBe(5);
  await crew.mu(`reply ${question.id} Spaces`);

  expect(await asking).toBe("Spaces");
  await crew.mu("agent wait w");
  expect([toy.prompts(), (await crew.mu("inbox")).count]).toEqual([[], 0]);
});

test("the reply to an asker that timed out reaches its pane", async ({ crew }) => {
  const toy = await spawnToy(crew, "w", ["--hooks"]);
  expect((await crew.error("ask Which? --timeout 0.1", as("w"))).exitCode).toBe(5);

  await crew.mu("reply 1 That one");

  await expect.poll(toy.prompts).toEqual(["[Reply from lead to: Which?]\nThat one"]);
  expect(await crew.mu("reply 1 That one")).toMatchObject({ changed: false });
  expect((await crew.error("reply 99 Hello")).exitCode).toBe(3);
});

test("a broadcast reaches all but its sender, and a loop of agents meets the rate limit", async ({ crew }) => {
  const [a, b] = await Promise.all(["a", "b"].map((name) => spawnToy(crew, name, ["--hooks"])));
  await crew.mu("agent broadcast 'HOLD /never'", as("a"));
  expect([a.prompts(), b.prompts()]).toEqual([[], ["[Message from a]\nHOLD /never"]]);
  expect((await crew.mu("agent broadcast hello --role read-only")).count).toBe(0);

  const scope = await resolveScope(openContext({ env: crew.env, cwd: crew.repo, warn() {} }));
  const row = {
    workstreamId: scope.workstream.id,
    sender: "a",
    recipient: "b",
    state: "delivered",
    text: "x",
    createdAt: Date.now(),
    updatedAt: Date.now(),
  };
  scope.store.write(() => Array.from({ length: 58 }, () => scope.store.insert("messages", row)));
  await crew.mu("agent send b sixtieth", as("a"));

  expect(await crew.error("agent send b more", as("a"))).toMatchObject({
    error: "RateLimitError",
    message: expect.stringContaining("60 messages"),
  });
  expect((await sendTo({ ...scope, caller: "a" }, "lead", "stuck", {})).outcome).toBe("delivered");
  expect((await crew.mu("inbox", as("b"))).items).toMatchObject([{ sender: "a", text: "sixtieth" }]);
  scope.store.close();
});

test("eight senders lose nothing to readers that are killed, and each one's order holds", async ({ crew }) => {
  const each = IS_FULL ? 50 : 4;
  const senders = Array.from({ length: 8 }, (_, index) => `s${index}`);
  const numbers = Array.from({ length: each }, (_, index) => String(index));
  let printed = "";
  const read = () => {
    const reader = crew.run("inbox --wait --json");
    reader.stdout.on("data", (chunk) => {
      printed += chunk;
    });
    return reader;
  };

  await Promise.all(
    senders.map(async (sender, index) => {
      for (const number of numbers) {
        const reader = (index + Number(number)) % 4 === 0 ? read() : undefined;
        await crew.mu(["agent", "send", "lead", number], as(sender));
        reader?.kill("SIGKILL");
        await reader;
      }
    }),
  );

  const { items } = await crew.mu("inbox --all");
  for (const sender of senders)
    expect(items.filter((item) => item.sender === sender).map(({ text }) => text)).toEqual(numbers);
  expect(items.filter(({ id, isUnread }) => !isUnread && !printed.includes(`"id":${id},`))).toEqual([]);
}, 600_000);
