import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { cpuSeconds, median } from "../measure.mjs";
import { makeWorkstream } from "../workstream.mjs";

const [SAMPLES, IDLE_SECONDS] = [100, 30];

function* latencies(what, samples) {
  const worst = samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * 0.99) - 1];
  yield { what: `from a commit to ${what}, median`, figure: median(samples), unit: " ms", limit: 50 };
  yield { what: `from a commit to ${what}, 99th percentile`, figure: worst, unit: " ms", limit: 250 };
}

// Each time is counted from the one in the row, which is taken before the commit and its sync to disk.
export default async function* (sandbox) {
  makeWorkstream(sandbox, 1);
  const tail = sandbox.start("log", "--tail", "--json", "--kind", "message");
  const printed = [];
  createInterface(tail.stdout).on("line", (line) => printed.push(Date.now() - Date.parse(JSON.parse(line).createdAt)));
  await sleep(1000);
  for (let index = 0; index < SAMPLES; index++) await once(sandbox.start("log", `Entry ${index}`), "exit");
  yield* latencies("log --tail printing it", printed);

  const returned = [];
  for (let index = 1; index <= SAMPLES; index++) {
    const ended = once(sandbox.start("task", "wait", `task_${index}`), "exit").then(() => Date.now());
    await sleep(300);
    const [output] = await once(sandbox.start("task", "close", `task_${index}`, "--json").stdout, "data");
    returned.push((await ended) - Date.parse(JSON.parse(output).task.updatedAt));
  }
  yield* latencies("task wait returning", returned);

  sandbox.mu("task", "claim", "task_200", "--for", "worker-1");
  const waiters = { "log --tail": tail, "task wait": sandbox.start("task", "wait", "task_200") };
  await sleep(10_000);
  const used = () => Object.values(waiters).map(({ pid }) => cpuSeconds(pid));
  const before = used();
  await sleep(IDLE_SECONDS * 1000);
  const after = used();
  for (const [index, [name, waiter]] of Object.entries(waiters).entries()) {
    waiter.kill();
    const figure = ((after[index] - before[index]) / IDLE_SECONDS) * 100;
    yield { what: `${name}: idle with a live agent, share of a core`, figure, unit: "%", limit: 1 };
  }
}
