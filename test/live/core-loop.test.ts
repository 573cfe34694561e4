import { expect } from "vitest";
import { SELECTED_CLIS, test } from "./support/live";

test.runIf(SELECTED_CLIS.includes("pi"))(
  "pi claims a task, commits and closes it from its own shell tool, while the log's tail shows each step",
  async ({ live }) => {
    live.prepare("pi");
    await live.mu("task add greet --title Greet");
    let tailed = "";
    live.run("log --tail --since 0").stdout.on("data", (chunk: Buffer) => {
      tailed += chunk;
    });
    await expect.poll(() => tailed).toMatch(/task\.added .*greet/);

    const { workspace } = await live.mu("agent spawn w --cli pi --workspace");
    await expect.poll(() => tailed).toMatch(/agent\.spawned .*\bw\b/);

    const claim = "RUN: mu task claim greet\nSAY: Claimed it.";
    await live.mu(["agent", "send", "w", claim]);
    await expect.poll(() => tailed).toMatch(/ w task\.claimed .*greet/);
    expect(await live.task("greet")).toMatchObject({ status: "IN_PROGRESS", ownerName: "w" });
    await expect.poll(() => live.usage()).toHaveLength(2);
    await expect.poll(() => live.status("w")).toBe("needs_input");

    const finish = [
      "RUN: echo hello > greeting.txt && git add . && git commit -qm 'Add a greeting'",
      'RUN: mu task close greet --evidence "$(git rev-parse HEAD)"',
    ].join("\n");
    await live.mu(["agent", "send", "w", finish]);
    await expect.poll(() => tailed).toMatch(/ w task\.closed .*greet/);

    const commit = await live.git("-C", workspace.path, "rev-parse", "HEAD");
    expect(await live.task("greet")).toMatchObject({ status: "CLOSED", evidence: commit });
    expect(await live.git("show", `${commit}:greeting.txt`)).toBe("hello");
    expect(live.read("greeting.txt")).toBeUndefined();
    expect(live.prompts()).toEqual([claim, finish]);
  },
);
