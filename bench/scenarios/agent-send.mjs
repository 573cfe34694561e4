import assert from "node:assert/strict";
import { prepareCli } from "../real-cli.mjs";
import { makeWorkstream } from "../workstream.mjs";

export default {
  cli: "pi",
  async setUp(sandbox) {
    makeWorkstream(sandbox, 0);
    await prepareCli(sandbox, "pi");
    sandbox.mu("agent", "spawn", "worker", "--cli", "pi");
  },
  beforeRun(sandbox) {
    assert.equal(sandbox.mu("agent", "wait", "worker", "--timeout", "60").firing.status, "needs_input");
  },
  // Its last hook would write to the sandbox while that is being removed.
  tearDown: (sandbox) => sandbox.mu("agent", "close", "worker"),
  args: (run) => ["agent", "send", "worker", `Prompt number ${run}`, "--json"],
  prints: /"outcome":\s*"delivered"/,
  limits: { ratio: 8 },
};
