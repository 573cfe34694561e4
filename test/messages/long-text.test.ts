import { expect } from "vitest";
import { test } from "../support/crew";
import { spawnToy } from "../support/toy";

const MIB = 1024 * 1024;

test("a message of 1 MiB arrives byte for byte, and one byte more is refused", async ({ crew }) => {
  const toy = await spawnToy(crew, "w");
  const line = "héllo\t世界 🙂 $x #{pid};\\\n";
  const body = line.repeat(Math.floor(MIB / Buffer.byteLength(line)) - 1);
  const text = body + "x".repeat(MIB - Buffer.byteLength(body));

  expect((await crew.error("agent send w -", { input: `${text}x` })).exitCode).toBe(2);
  await crew.mu("agent send w -", { input: text });

  await expect.poll(() => toy.prompts().length).toBe(1);
  expect(toy.prompts()[0] === text).toBe(true);
});

test("a line longer than the terminal's own limit reaches a program that reads by lines", async ({ crew }) => {
  await crew.spawn("w", "--command", "cat > ../received");
  const text = `${"long é".repeat(20_000)}\nshort`;

  await crew.mu(["agent", "send", "w", "--file", crew.write("../text", text)]);

  await expect.poll(() => crew.read("../received") === `${text}\n`).toBe(true);
});
