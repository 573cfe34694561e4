import { expect } from "vitest";
import { blocksOf, putOnPath, readDoc } from "../support/docs";
import { test } from "./support";

test.for(blocksOf(readDoc("docs/hosts.md")))(
  "the commands of docs/hosts.md run, in block %#",
  async (block, { bare, hosts }) => {
    await hosts.start("big");
    bare.write("plan.md", "## A\nRUN: touch a\n\n## B\nRUN: touch b\n");
    await bare.makeRepository();
    putOnPath(bare);
    // A scripted agent stands in for the real CLIs, and the gate passes only on the host.
    const typed = block.replace(/claude|codex/g, "scripted-agent").replace("npm test", "test -e /rig");

    expect(await bare.sh(`set -e\n${typed}`, { env: { MU_CLI: "scripted-agent" } })).toMatch(/Done: |Destroyed shop/);
  },
);
