import { step } from "../../base/errors";
import { type Format, type Plan, PlanError, type Source } from "../plan";
import { type Guess, guess, type Name } from "./detect";
import { Draft } from "./draft";
import { outlineOf } from "./outline";

/** Holds only the files whose format was not given. */
const guesses = new WeakMap<Source, Guess>();

const READINGS: Record<Name, string> = {
  speckit: "phases",
  kiro: "numbered items in order",
  openspec: "numbered groups in order",
  steps: "steps in order, or else one task",
  todo: "a task for each list item",
  markdown: "a task for each ## heading, or else each box",
};

/** Says so when the format was a guess between two. */
export function addDoubt(source: Source, { warnings }: Plan): void {
  const { format, otherwise } = guesses.get(source) ?? {};
  if (!format || !otherwise) return;
  const taken = `It was read as ${format} (${READINGS[format]}), and can be read another way`;
  warnings.add(taken, `--format ${otherwise} gives ${READINGS[otherwise]}`);
}

/** A format whose reader fills in a draft. `task` says what a task looks like, for a file that has none. */
export function outlineFormat(name: Name, task: string, fill: (draft: Draft) => void): Format {
  return {
    recognises(source) {
      if (!guesses.has(source)) guesses.set(source, guess(source));
      return guesses.get(source)?.format === name;
    },
    read(source) {
      const draft = new Draft(outlineOf(source));
      fill(draft);
      if (draft.plan.tasks.length === 0)
        throw new PlanError(undefined, `It has no tasks as a ${name} plan, where each is ${task}`, "UsageError", [
          step("try another format", "mu task import <file> --format <format> --dry-run"),
        ]);
      addDoubt(source, draft.plan);
      return draft.finish();
    },
  };
}
