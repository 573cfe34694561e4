// What a host and its agents cost at this end, and on the line.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { writeManyFiles } from "../figures/large-repository.mjs";
import { cpuSeconds, seconds } from "../measure.mjs";
import { MU } from "../sandbox.mjs";
import { namesOf, spawnOn } from "./verbs.mjs";

const [AGENTS, CALLS, LOOKS, TASKS, IDLE_SECONDS] = [10, 100, 20, 40, 60];

const sum = (values) => values.reduce((total, value) => total + value, 0);

const megabytesOf = ({ pid }) =>
  (Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) * 1024) / 1e6;

function partsOf(hosts, host) {
  const ssh = hosts.processes().find(({ name, words }) => name === "ssh" && words.includes(host.name));
  const keeper = hosts.keepers().find(({ pid }) => pid === ssh.parent);
  const outpost = host.processes().find(({ words }) => /outpost-.*\.cjs$/.test(words[1]));
  return { "a keeper": keeper, "its ssh": ssh, "an outpost": outpost };
}

/** The seconds of CPU that each part spends on some work, with the programs that it runs, and the line's kilobytes. */
async function costOf(host, parts, work) {
  const look = async () => {
    const { bytesToHost, bytesFromHost } = await host.line();
    return [(bytesToHost + bytesFromHost) / 1000, ...Object.values(parts).map(({ pid }) => cpuSeconds(pid))];
  };
  const before = await look();
  await work();
  const [kilobytes, ...cpu] = (await look()).map((value, index) => value - before[index]);
  return { kilobytes, cpu, here: cpu[0] + cpu[1] };
}

function* perUnit(what, count, { here, kilobytes }) {
  yield { what: `hosts: ${what}, CPU here`, figure: (1000 * here) / count, unit: " ms" };
  yield { what: `hosts: ${what}, on the line`, figure: kilobytes / count, unit: " kB" };
}

/** Runs mu so many times, and gives its CPU time with that of the programs that it ran. */
function cpuOfMu(sandbox, count, ...args) {
  const script = `for each in $(seq ${count}); do "$@" > /dev/null || exit; done; times`;
  const times = sandbox.run("/bin/sh", ["-c", script, "sh", process.execPath, MU, ...args]);
  return sum([...times.matchAll(/(\d+)m([\d.]+)s/g)].map(([, minutes, rest]) => 60 * minutes + Number(rest)));
}

function startProject(sandbox, name) {
  sandbox.project = join(sandbox.root, name);
  mkdirSync(sandbox.project);
}

async function* measureCrew(sandbox, hosts) {
  const host = await hosts.start("costly");
  startProject(sandbox, "costs");
  sandbox.makeRepository();
  sandbox.mu("workstream", "init", "costs");
  sandbox.mu("task", "add", "noted", "--title", "Noted");
  spawnOn(sandbox, host, namesOf(AGENTS));
  const parts = partsOf(hosts, host);

  const idle = await costOf(host, parts, () => sleep(IDLE_SECONDS * 1000));
  for (const [index, name] of Object.keys(parts).entries())
    yield {
      what: `hosts: ${name}, with ${AGENTS} idle agents`,
      figure: (100 * idle.cpu[index]) / IDLE_SECONDS,
      unit: "% of a core",
    };
  yield { what: "hosts: that idle line", figure: idle.kilobytes / IDLE_SECONDS, unit: " kB/s" };

  const calls = {
    "a relayed task note": "mu task note noted Half",
    "a hook": "mu hook $(test $((each % 2)) = 0 && echo prompt || echo idle)",
  };
  for (const [what, call] of Object.entries(calls)) {
    const work = () => {
      sandbox.mu("agent", "send", "far-0", `RUN: for each in $(seq ${CALLS}); do ${call}; done; touch ~/called`);
      host.sh("until rm called 2> /dev/null; do sleep 0.2; done");
      sandbox.mu("agent", "wait", "far-0", "--timeout", "60");
    };
    yield* perUnit(what, CALLS, await costOf(host, parts, work));
  }

  const withCommand = async (count, ...args) => {
    let own;
    const cost = await costOf(host, parts, () => {
      own = cpuOfMu(sandbox, count, ...args);
    });
    return { ...cost, here: cost.here + own };
  };
  yield* perUnit(`agent list over ${AGENTS} agents`, LOOKS, await withCommand(LOOKS, "agent", "list"));

  sandbox.mu("task", "reject", "noted");
  const plan = Array.from({ length: TASKS }, (_, index) => ({
    title: `Task ${index}`,
    description: `RUN: seq ${index} 999 > t${index}`,
  }));
  writeFileSync(join(sandbox.root, "costs.json"), JSON.stringify(plan));
  const crew = ["--crew", `:${AGENTS}@${host.name}`, "--command", "scripted-agent"];
  const run = await withCommand(
    1,
    "run",
    join(sandbox.root, "costs.json"),
    ...crew,
    "--gate",
    "true",
    "--gate-host",
    host.name,
  );
  assert.equal(sandbox.mu("log", "-n", "0", "--kind", "work.landed").count, TASKS);
  yield* perUnit("a task of one 4 kB file, from its brief to its landing", TASKS, run);

  for (const [name, part] of Object.entries(parts))
    yield { what: `hosts: ${name}, resident after all that`, figure: megabytesOf(part), unit: " MB" };
  sandbox.mu("workstream", "destroy", "--yes");
}

async function* measureFeed(sandbox, hosts) {
  const host = await hosts.start("fed");
  await host.delay(100);
  startProject(sandbox, "feed");
  writeManyFiles(sandbox);
  sandbox.makeRepository();
  sandbox.mu("workstream", "init", "feed");
  const packed = Number(/size-pack: (\d+)/.exec(sandbox.run("git", ["count-objects", "-v"]))[1]) * 1.024;
  yield { what: "hosts: a repository of 20,000 files, packed", figure: packed / 1000, unit: " MB" };
  for (const which of ["first", "second"]) {
    const before = (await host.line()).bytesToHost;
    const time = seconds(() => sandbox.mu("agent", "spawn", which, "--host", host.name, "--command", "scripted-agent"));
    const what = `hosts: its ${which} spawn on a host, with a round trip of 100 ms`;
    yield { what, figure: time, unit: " s" };
    yield { what: `${what}, sent`, figure: ((await host.line()).bytesToHost - before) / 1e6, unit: " MB" };
  }
  sandbox.mu("workstream", "destroy", "--yes");
}

export async function* measureCosts(sandbox, hosts) {
  yield* measureCrew(sandbox, hosts);
  yield* measureFeed(sandbox, hosts);
}
