import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import installBubblewrap from "../../test/support/install-bubblewrap.mjs";
import { median, seconds } from "../measure.mjs";
import { makeRepository } from "./large-repository.mjs";

const PAIRS = 15;

export default function* (sandbox) {
  installBubblewrap();
  sandbox.env.PATH = process.env.PATH;
  makeRepository(sandbox);
  const timeSpawn = (mode) => {
    let workspace;
    const time = seconds(() => {
      ({ workspace } = sandbox.mu("agent", "spawn", mode, "--workspace", "--command", "sh", "--sandbox", mode));
    });
    assert.equal(existsSync(join(workspace.path, ".git", "objects")), mode === "on");
    sandbox.mu("agent", "close", mode, "--discard-workspace");
    return time;
  };
  // Each goes first in every other pair, so that the machine's load and the disk's backlog fall on both alike.
  const pairs = Array.from({ length: PAIRS + 1 }, (_, index) =>
    Object.fromEntries((index % 2 ? ["on", "off"] : ["off", "on"]).map((mode) => [mode, timeSpawn(mode)])),
  ).slice(1);
  yield { what: "20,000 files: spawn --workspace", figure: median(pairs.map(({ off }) => off)), unit: " s" };
  yield {
    what: "20,000 files: what the sandbox adds to that",
    figure: median(pairs.map(({ on, off }) => on - off)),
    unit: " s",
    limit: 0.3,
  };
}
