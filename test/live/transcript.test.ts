import { describe } from "vitest";
import { SELECTED_CLIS, test } from "./support/live";

const outline = ({ turns }) => turns.map(({ kind, text }) => (kind === "prompt" ? kind : `${kind}: ${text}`));

describe.for(SELECTED_CLIS)("%s", { concurrent: true }, (cli) => {
  test("each task has its own part of the CLI's record, after the agent has gone", async ({ live, expect }) => {
    live.prepare(cli);
    await live.spawn("w", "--cli", cli, "--permissions", "auto");
    for (const name of ["one", "two"]) {
      const description = `Do this.\nRUN: echo ${name}-$((6*7))\nSAY: Finished ${name}`;
      await live.mu(["task", "add", name, "--title", name, "--description", description]);
      await live.mu(`dispatch ${name} --to w`);
      const lastOf = async () => (await live.mu(`transcript ${name}`)).conversations[0].turns.at(-1)?.text;
      await expect.poll(lastOf, { timeout: 120_000 }).toBe(`Finished ${name}`);
      await live.mu("agent wait w --timeout 120");
      await live.mu(`task close ${name}`);
    }

    await live.mu("agent close w");

    const expected = (name) => ["prompt", `tool: echo ${name}-$((6*7))`, `answer: Finished ${name}`];
    for (const name of ["one", "two"]) {
      const { conversations } = await live.mu(`transcript ${name} --full`);
      expect(conversations.map(outline)).toEqual([expected(name)]);
      expect(conversations[0]).toMatchObject({ agentName: "w", cli, purpose: "attempt", source: "cli" });
      const [prompt, tool] = conversations[0].turns;
      expect(prompt.text).toContain(`SAY: Finished ${name}`);
      expect(tool).toMatchObject({ hasFailed: false, output: expect.stringContaining(`${name}-42`) });
    }
    const { conversations } = await live.mu("transcript w");
    expect(conversations.map(outline)).toEqual([[...expected("one"), ...expected("two")]]);
    expect(conversations[0].turns[1]).not.toHaveProperty("output");
  });
});
