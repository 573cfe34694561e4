import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { AGENT, LAYERS, layeredPlan } from "../crew-run.mjs";
import { seconds } from "../measure.mjs";

const { TASKS, AGENTS, WIDTH, TASK_SECONDS } = LAYERS;
const REVIEW_SECONDS = TASK_SECONDS;

/** One task of each layer, with its review. */
const CHAIN = (TASKS / WIDTH) * (TASK_SECONDS + REVIEW_SECONDS);

/**
 * No schedule on four agents is shorter. To save a step of 5 s, two tasks of the last layer would have to start with no
 * wait for an agent, and so would three of the layer before, four of the one before that, and five of the first.
 */
const BOUND = CHAIN + 2 * TASK_SECONDS;

export default async function* (sandbox) {
  sandbox.makeRepository();
  const plan = join(sandbox.root, "plan.json");
  writeFileSync(plan, JSON.stringify(layeredPlan(`\nREVIEW: sleep ${REVIEW_SECONDS}`)));
  const flags = ["-n", String(AGENTS), "--command", AGENT, "--gate", "true", "--reviewer", "read-only"];
  const took = seconds(() => assert.equal(sandbox.mu("run", plan, ...flags).landed.length, TASKS));
  assert.equal(sandbox.mu("stats").reviews.count, TASKS);
  const what = "review: 24 tasks of 5 s on four agents, each with a review of 5 s";
  yield { what: `${what}, to the lower bound of ${BOUND} s`, figure: took / BOUND, unit: "x", limit: 1.3 };
  yield { what: `${what}, to the longest chain of ${CHAIN} s`, figure: took / CHAIN, unit: "x" };
}
