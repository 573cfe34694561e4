import { type NextStep, step } from "../base/errors";

/** For someone who has asked how things stand in a project that has nothing yet. */
export const STEPS_TO_START: NextStep[] = [
  step("have an agent write a plan", 'mu plan "<goal>"'),
  step("run a plan in this project", "mu run plan.md"),
  step("watch a scripted crew at work", "mu demo"),
  step("or start by hand", "mu workstream init <name>"),
];
