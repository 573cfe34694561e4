import { boundOf, timeSlowGate } from "../crew-run.mjs";

const CREW = { tasks: 24, agents: 8 };
const BOUND = boundOf(CREW.tasks, CREW.agents);

export default async function* (sandbox) {
  const timeOf = (batch, failing) => timeSlowGate(sandbox, { ...CREW, batch, failing }).time;
  const what = `batches: 24 tasks of 10 s on eight agents behind a gate of 10 s, to the bound of ${BOUND} s`;
  yield { what, figure: timeOf(8) / BOUND, unit: "x", limit: 1.5 };
  const failing = [5, 13];
  const withFailures = timeOf(8, failing);
  yield { what: "batches: the same, where two tasks fail the gate once each", figure: withFailures, unit: " s" };

  yield { what: `${what}, with --batch 1`, figure: timeOf(1) / BOUND, unit: "x" };
  const alone = timeOf(1, failing);
  yield { what: "batches: the two failures with --batch 1", figure: alone, unit: " s" };
  yield { what: "batches: the two failures, to --batch 1", figure: withFailures / alone, unit: "x", limit: 0.5 };
}
