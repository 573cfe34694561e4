import { MusterError, step } from "../base/errors";
import type { Description } from "./operation";

const refusal = (what: string): MusterError =>
  new MusterError(
    "NotAllowedError",
    `An agent in the sandbox or on a host has only a worker's verbs, so it cannot use ${what}`,
    [
      step("if that is needed, ask the lead", "mu ask <question>"),
      step("or leave your task to a person", "mu task fail <task> <why>"),
    ],
  );

/** Refuses a relayed call of an operation, or with an option, that is not marked for workers. */
export function checkIsForWorkers(name: string, { forWorkers, options = {} }: Description, input: object): void {
  if (!forWorkers) throw refusal(name);
  for (const [key, value] of Object.entries(input)) {
    const option = options[key];
    if (option && value !== undefined && !forWorkers.includes(key))
      throw refusal(`${name} with ${/--[\w-]+/.exec(option.flags)?.[0]}`);
  }
}
