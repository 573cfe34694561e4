import { boundOf, timeSlowGate } from "../crew-run.mjs";
import { ROUND_TRIPS } from "./verbs.mjs";

const SLOW_GATE = { tasks: 24, agents: 8, batch: 8 };

export async function* measureSlowGate(sandbox, hosts) {
  const host = await hosts.start("gated");
  const local = timeSlowGate(sandbox, SLOW_GATE).time;
  const what = `hosts: 24 tasks behind a slow gate, whose bound is ${boundOf(SLOW_GATE.tasks, SLOW_GATE.agents)} s`;
  yield { what: `${what}, here`, figure: local, unit: " s" };
  for (const delay of ROUND_TRIPS) {
    await host.delay(delay);
    const figure = timeSlowGate(sandbox, { ...SLOW_GATE, host: host.name }).time / local;
    yield { what: `${what}, on a host with a round trip of ${delay} ms, to that`, figure, unit: "x", limit: 1.25 };
    sandbox.mu("workstream", "destroy", "--yes");
  }
}
