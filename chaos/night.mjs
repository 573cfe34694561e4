// What a night brings besides crashes: usage limits, agents that hang, a flaky gate, and a lead who pauses the crew.
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** The next task's script or gate takes the file, and does as its name says. */
export const TAKE = 'take() { [ -e "$FAULTS/$1" ] && rm "$FAULTS/$1" 2>/dev/null; }';

const leave = (name) => (world) => writeFileSync(join(world.faults, name), "");

/** A fault may end a resume before it has done so, and the plan cannot finish during a pause. */
async function pauseAWhile(world, random) {
  await world.attempt("pause");
  await world.letCallsPass(random.below(30));
  do await world.attempt("resume");
  while (!/"isPaused": ?false/.test((await world.attempt("state", "--json")).stdout));
}

const TROUBLES = [
  (world, random) => leave(random.pick(["limit-resets", "limit-resets", "limit"]))(world),
  leave("hang"),
  leave("flake"),
  pauseAWhile,
];

/** Brings each kind once, in a random order, for as long as the faults go on. */
export async function passNight(world, random) {
  for (const left = [...TROUBLES]; left.length > 0; ) {
    await world.letCallsPass(10 + random.below(70));
    if (!existsSync(join(world.faults, "on"))) return;
    await left.splice(random.below(left.length), 1)[0](world, random);
  }
}
