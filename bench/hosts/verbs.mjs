// How long a person waits for a verb when the agents are on a host.
import assert from "node:assert/strict";
import { median, seconds } from "../measure.mjs";
import { makeWorkstream } from "../workstream.mjs";

/** 100 ms of delay can mean there and back, or each way. */
export const ROUND_TRIPS = [100, 200];
const AGENTS = 20;
const RUNS = 15;

function medianSeconds(work, prepare) {
  const times = Array.from({ length: RUNS }, (_, run) => {
    prepare?.(run);
    return seconds(() => work(run));
  });
  return median(times);
}

export function spawnOn(sandbox, host, names) {
  for (const name of names) sandbox.mu("agent", "spawn", name, "--host", host.name, "--command", "scripted-agent");
  for (const name of names) sandbox.mu("agent", "wait", name, "--timeout", "60");
}

export const namesOf = (count) => Array.from({ length: count }, (_, index) => `far-${index}`);

export async function* measureVerbs(sandbox, hosts) {
  const host = await hosts.start("far");
  makeWorkstream(sandbox, 0);
  const note = (run) => sandbox.mu("task", "note", `task_${run + 1}`, "Half done");
  const alone = medianSeconds(note);
  spawnOn(sandbox, host, namesOf(AGENTS));

  const list = () =>
    assert.equal(sandbox.mu("agent", "list").items.filter(({ status }) => status === "needs_input").length, AGENTS);
  const send = (run) => assert.equal(sandbox.mu("agent", "send", "far-0", `Prompt ${run}`).outcome, "delivered");
  const untilIdle = () => sandbox.mu("agent", "wait", "far-0", "--timeout", "60");
  for (const delay of ROUND_TRIPS) {
    await host.delay(delay);
    const line = `hosts, with a round trip of ${delay} ms`;
    yield { what: `${line}: agent list over ${AGENTS} agents`, figure: medianSeconds(list), unit: " s", limit: 0.5 };
    yield {
      what: `${line}: a send, until its receipt`,
      figure: medianSeconds(send, untilIdle),
      unit: " s",
      limit: 1.5,
    };
    untilIdle();
  }

  // The first calls are those that could wait, since mu does not yet know that the host is silent.
  await host.cut("silent");
  const slowest = Math.max(...Array.from({ length: RUNS }, (_, run) => seconds(() => note(run))));
  yield {
    what: "hosts: the slowest task note as a host falls silent, beyond one with no host",
    figure: slowest - alone,
    unit: " s",
    limit: 0.1,
  };
  await host.restore();
  await host.delay(0);
  sandbox.mu("workstream", "destroy", "--yes");
}
