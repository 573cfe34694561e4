import fc from "fast-check";
import { Approvals } from "./approvals";
import { checkNothingIsLost, checkSubmissions, checkTarget } from "./checks";
import { Ledger } from "./ledger";
import { OTHER_BUILD, Stage, WORKERS } from "./stage";
import { add, destroy, landAll, requireReview, stepsFor } from "./steps";

const STEPS = 30;

/** One seed: random steps, with every check after each. */
export class Game {
  ledger = new Ledger();
  /** Every task that there ever was. No name is used twice. */
  names = [];
  snapshots = [];
  seen = new Map();
  tasks = new Map();
  refusals = 0;
  approvals = new Approvals();

  constructor(crew, kind, seed) {
    this.stage = new Stage(crew, kind);
    this.hasReviews = seed % 2 === 0 && !OTHER_BUILD;
    const numbers = fc.sample(fc.noBias(fc.nat(2 ** 30 - 1)), { seed, numRuns: 10 * STEPS });
    this.random = () => numbers.pop() / 2 ** 30;
    this.chance = (share) => this.random() < share;
    this.pick = (items) => items[Math.floor(this.random() * items.length)];
  }

  async mu(who, line) {
    const outcome = await this.stage.mu(who, line);
    if (outcome.exitCode === 4) this.refusals++;
    for (const [, name] of outcome.stderr.matchAll(/(\w+) has earlier work, which is not/g))
      this.ledger.startsOver(name);
    return outcome;
  }

  chooseStep() {
    const steps = stepsFor(this);
    let left = this.random() * steps.reduce((sum, [weight]) => sum + weight, 0);
    return steps.find(([weight]) => {
      left -= weight;
      return left < 0;
    })[1];
  }

  async take(step) {
    const [before, targetBefore] = [this.tasks, this.target];
    const { closed, wentBack, isAfresh, isWithoutMu, shown = new Map() } = (await step(this)) ?? {};
    if (isWithoutMu) return;
    [this.tasks, this.target] = [this.stage.tasks(), await this.stage.filesOnTarget()];

    for (const worker of WORKERS) this.ledger.follow(worker, before, this.tasks, closed);
    if (isAfresh) this.ledger.forgetWorkers();
    for (const [name, { status, updatedAt }] of wentBack ? this.tasks : [])
      if (status !== before.get(name)?.status || updatedAt !== before.get(name).updatedAt) this.ledger.wentBack(name);

    checkTarget(this, targetBefore, shown);
    await checkNothingIsLost(this);
    if (!OTHER_BUILD) checkSubmissions(this);
  }

  async play() {
    await this.stage.open();
    this.target = await this.stage.filesOnTarget();
    try {
      for (const step of [add, add, add, ...(this.hasReviews ? [requireReview] : [])]) await this.take(step);
      for (let count = 0; count < (this.hasReviews ? 1.5 * STEPS : STEPS); count++) await this.take(this.chooseStep());
      await this.take(landAll);
      await destroy(this);
    } catch (error) {
      error.message += `\n\nAfter:\n${this.stage.transcript.join("\n")}`;
      throw error;
    }
  }

  /** How often the things happened without which the checks would have had nothing to find. */
  get tally() {
    const submissions = [...this.seen.values()].flat();
    return {
      landings: this.target.filter((file) => this.ledger.files.has(file)).length,
      refusals: this.refusals,
      verdicts: [...this.approvals.verdicts.values()].flat().length,
      withdrawals: submissions.filter(({ state }) => state === "withdrawn").length,
    };
  }
}
