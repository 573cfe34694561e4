import { MusterError } from "../base/errors";
import { type Environment, isOnPath } from "../base/shell";
import { didYouMean } from "../base/text";
import { ADAPTERS, adapterNamed } from "./registry";

// A key is what `--cli` takes: a known CLI's name, a variant such as `pi_big`, or any program on PATH.

export const knownKeys = (): string[] => ADAPTERS.map(({ key }) => key);

/** Before a key is stored. One that mu does not know may yet get its command, so only a slip of a known one is refused. */
export function checkSpelling(env: Environment, key: string): void {
  const hint = didYouMean(key, knownKeys());
  if (hint && !commandFor(env, key))
    throw new MusterError("UsageError", `${key} is neither a known CLI nor a program on PATH${hint}`);
}

export const variableFor = (key: string): string => `MU_${key.toUpperCase().replace(/\W/g, "_")}_COMMAND`;

export function commandFor(env: Environment, key: string): string | undefined {
  const isProgram = /^[\w.+-]+$/.test(key) && isOnPath(key, env);
  return env[variableFor(key)] || (isProgram ? key : adapterNamed(key.split(/[_-]/)[0])?.key);
}
