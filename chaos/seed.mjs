// Plays one seed. It fixes the plan and the order of the faults, though not where in mu's work each one falls.
import assert from "node:assert/strict";
import { appendFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import fc from "fast-check";
import { MU } from "../bench/sandbox.mjs";
import { FAULTS, MIX } from "./faults.mjs";
import { addHosts, calmHosts, HOST_FAULTS, HOST_MIX, mendLine } from "./hosts.mjs";
import { passNight } from "./night.mjs";
import { layOutPlan, SIDE_ACTIONS } from "./plan.mjs";
import { countTroubles, PROMISES } from "./promises.mjs";
import { judgeWhatWaits } from "./reviews.mjs";
import { changeMind, openWhatIsSetAside } from "./second-thoughts.mjs";
import { World } from "./world.mjs";

assert.equal(process.ppid, 1, "This kills processes, so it runs only in its own namespace. Use: npm run chaos");
const [seed, vcs, flags] = [Number(process.argv[2]), process.argv[3], process.argv.slice(4)];
const isSabotaged = flags.includes("sabotage");
const FAULT_COUNT = isSabotaged ? 0 : 12 + (flags.includes("hosts") ? 8 : 0);
const CHANGES_OF_MIND = 3;

function randomOf(stream) {
  const numbers = fc.sample(fc.noBias(fc.nat(2 ** 30 - 1)), { seed: seed * 10 + stream, numRuns: 1000 });
  let index = 0;
  const next = () => numbers[index++ % numbers.length] / 2 ** 30;
  const below = (count) => Math.floor(next() * count);
  return { next, below, pick: (items) => items[below(items.length)] };
}

const world = new World(vcs, flags.includes("sandbox"));
Object.assign(world, { command: MU, done: [], hasReviews: seed % 2 === 1 });
if (flags.includes("hosts")) await addHosts(world, randomOf(5));
const run = layOutPlan(world, randomOf(0));
let [isStormy, isMindMadeUp] = [true, false];

async function storm(random) {
  writeFileSync(join(world.faults, "on"), "");
  for (let count = 0; count < FAULT_COUNT; count++) {
    await world.letCallsPass(random.below(50));
    const fault = random.pick(world.hosts && count % 2 ? HOST_MIX : MIX);
    appendFileSync(join(world.journal, "mu"), `${new Date().toISOString()} FAULT: ${fault}\n`);
    await (FAULTS[fault] ?? HOST_FAULTS[fault])(world, random);
  }
  isStormy = false;
  for (const name of readdirSync(world.faults)) rmSync(join(world.faults, name), { force: true });
}

async function keepRunning() {
  // A run also ends well when all that is left has been set aside.
  while (isStormy && !((await world.attempt(...run)).ok && isMindMadeUp)) await pause(100);
}

async function waver(random) {
  for (let count = 0; count < CHANGES_OF_MIND && isStormy; count++) {
    await world.letCallsPass(20 + random.below(80));
    await changeMind(world, random);
  }
  isMindMadeUp = true;
}

async function review() {
  while (isStormy && world.hasReviews) {
    await world.letCallsPass(60);
    await judgeWhatWaits(world);
  }
}

/** A run ends when all that is left waits for the lead, and an approved piece may yet fail the gate. */
async function finish() {
  let last = await world.attempt(...run);
  for (let count = 0; count < 8 && !last.ok && (await judgeWhatWaits(world)); count++)
    last = await world.attempt(...run);
  return last;
}

async function act(count, [args, sql]) {
  if ((await world.attempt(...args)).ok) world.done.push({ sql, text: `Action ${count}` });
}

async function meddle(random) {
  await act(0, SIDE_ACTIONS[1]("Action 0"));
  for (let count = 1; isStormy; count++) {
    await act(count, random.pick(SIDE_ACTIONS)(`Action ${count}`, random));
    await world.letCallsPass(random.below(50));
  }
}

function check(moment) {
  const promises = Object.entries(PROMISES).filter(([, { when }]) => when === moment);
  if (isSabotaged) for (const [, { sabotage }] of promises) sabotage(world);
  return promises.flatMap(([name, promise]) => promise.check(world).map((problem) => `  BROKEN: ${name}: ${problem}`));
}

const mending = world.machines.map((host, index) => mendLine(world, host, randomOf(6 + index)));
await Promise.all([
  storm(randomOf(1)),
  keepRunning(),
  review(),
  meddle(randomOf(2)),
  waver(randomOf(3)),
  passNight(world, randomOf(4)),
]);
await calmHosts(world);
openWhatIsSetAside(world);
world.lastRun = await finish();
const troubles = countTroubles(world);
const broken = check("finished");
const destroyed = await world.attempt("workstream", "destroy", "--yes");
if (!destroyed.ok) broken.push(`  BROKEN: destroy failed: ${destroyed.output}`);
// The tmux server exits a moment after its last session.
for (const deadline = Date.now() + 15_000; world.processes().length > 0 && Date.now() < deadline; ) await pause(50);
broken.push(...check("destroyed"));

const counts = `${world.lines("prompts").length} prompts, ${world.lines("files").length} files, ${world.done.length} other actions, ${world.setAside.length} set aside, ${troubles}, ${world.lines("../calls")[0].length} calls`;
console.log([`${broken.length > 0 ? "FAILED" : "ok"} (${counts})`, ...broken].join("\n"));
world.isOver = true;
await Promise.all(mending);
await world.hosts?.stop();
if (broken.length > 0 && !isSabotaged) console.log(`  Its journal and files are in ${world.keep()}`);
else world.dispose();
await world.hosts?.dispose();
process.exitCode = broken.length > 0 ? 1 : 0;
