import { boundOf, timeSlowGate } from "../crew-run.mjs";

const CREW = { tasks: 200, agents: 30 };
const BOUND = boundOf(CREW.tasks, CREW.agents);

export default async function* (sandbox) {
  const what = `large-crew: 200 tasks of 10 s on 30 agents behind a gate of 10 s, to the bound of ${BOUND} s`;
  const { time, megabytes } = timeSlowGate(sandbox, { ...CREW, batch: 32 });
  yield { what: `${what}, with --batch 32`, figure: time / BOUND, unit: "x", limit: 2 };
  yield { what: "large-crew: the run's peak memory", figure: megabytes, unit: " MB", limit: 200 };
  const alone = timeSlowGate(sandbox, { ...CREW, batch: 1 });
  yield { what: `${what}, with --batch 1`, figure: alone.time / BOUND, unit: "x" };
}
