import { describe, expect } from "vitest";
import { SELECTED_CLIS, test } from "./support/live";

/** The keys that a person presses in the pane. OpenCode never asks, nor does pi under its old name. */
const ANSWERS = {
  claude: { yes: ["Down", "Enter"] },
  codex: { yes: ["Enter"], no: ["Down", "Enter"] },
  copilot: { yes: ["Enter"], no: ["Down", "Down", "Enter"] },
  gemini: { yes: ["Enter"], no: ["Down", "Down", "Enter"] },
  qwen: { yes: ["Enter"], no: ["Down", "Down", "Enter"] },
  pi: { yes: ["Enter"], no: ["Down", "Down", "Down", "Enter"] },
};
const asking = SELECTED_CLIS.filter((cli) => cli in ANSWERS && !(cli === "pi" && process.env.MU_LIVE_FORMER));

describe.for(asking)("%s", (cli) => {
  const spawn = (live, name) => live.spawn(name, "--cli", cli, "--workspace");
  const prompts = (live) =>
    live
      .prompts()
      .map((text) => text.trim())
      .sort();

  async function spawnTwo(live) {
    live.prepare(cli, { trust: false });
    // pi asks only where the project has something for it to load.
    live.write(".pi/extensions/own.js", "export default () => {};");
    await live.sh("git add . && git commit -qm Extension");
    for (const agent of await Promise.all([spawn(live, "a"), spawn(live, "b")]))
      expect(agent).toMatchObject({ status: "needs_permission", dialog: { kind: "trust" } });
    for (const name of ["a", "b"])
      expect(await live.mu(`agent send ${name} hello-${name}`)).toMatchObject({ outcome: "queued", reason: "dialog" });
  }

  test.for(["approve", "keys"])(
    "one yes by %s serves the crew, and each prompt that it held arrives once",
    async (verb, { live }) => {
      await spawnTwo(live);

      await live.mu(["agent", verb, "a", ...(verb === "keys" ? ANSWERS[cli].yes : [])]);

      await expect
        .poll(() => prompts(live))
        .toEqual(["hello-a", "hello-b"])
        .catch(async (error) => {
          const seen = await Promise.all(["agent outbox", "agent read a", "log"].map((line) => live.text(line)));
          expect.fail([error.message, ...seen].join("\n"));
        });
      const { status } = await spawn(live, "c");
      expect(status, `${await live.screen("c")}\n${await live.text("log")}`).toBe("needs_input");
      expect(prompts(live)).toEqual(["hello-a", "hello-b"]);
    },
  );

  test.runIf(ANSWERS[cli].no)("a no in the pane is never taken for a yes", async ({ live }) => {
    await spawnTwo(live);

    await live.run(["agent", "keys", "a", ...ANSWERS[cli].no]);

    const questionLeft = async () => ((await live.agent("a")).dialog?.kind === "trust" ? live.screen("a") : "");
    await expect.poll(questionLeft).toBe("");
    await live.run("agent wait a --timeout 15");
    expect((await spawn(live, "c")).dialog).toMatchObject({ kind: "trust" });
    expect((await live.mu("log")).items.filter(({ type }) => type === "agent.approved")).toEqual([]);
  });
});
