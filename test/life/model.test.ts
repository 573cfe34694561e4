import { expect } from "vitest";
import { test } from "../support/crew";
import { WITH_JJ } from "../support/projects";
import { Game } from "./model/game";
import { OTHER_BUILD } from "./model/stage";

const [FIRST, COUNT] = [Number(process.env.MU_TEST_SEED ?? 1), Number(process.env.MU_TEST_SEEDS ?? 5)];

/** jj costs about twice as much, so it has one seed in five. */
const kindOf = (seed) => (WITH_JJ.length > 0 && seed % 5 === 0 ? (seed % 10 ? "jj" : "colocated jj") : "git");
const SEEDS = Array.from({ length: COUNT }, (_, index) => [FIRST + index, kindOf(FIRST + index)]);
const tallies = [];

test.for(SEEDS)(
  "seed %i in %s loses no work, and lands only what is closed and approved",
  async ([seed, kind], { bare }) => {
    const game = new Game(bare, kind, seed);
    await game.play();
    tallies.push(game.tally);
  },
);

// A few seeds may by chance lack one of these, and a release may have no submissions to withdraw.
test.skipIf(COUNT < 5 || OTHER_BUILD).for(["landings", "refusals", "withdrawals", "verdicts"])(
  "the seeds had %s",
  (what) => {
    expect(tallies.reduce((sum, tally) => sum + tally[what], 0)).toBeGreaterThanOrEqual(COUNT / 2);
  },
);
