import { listSome } from "../../base/text";
import type { Scope } from "../../context/context";
import type { Trimmed } from "./trim";

export function warnOfTrimming({ warn }: Scope, { carried, committedKeys, badPointers }: Trimmed): void {
  if (carried.length > 0)
    warn(`${listSome(carried)} was carried into the workspace or made by its set-up, so it is left out`);
  if (committedKeys.length > 0) warn(`${listSome(committedKeys)} may hold a key, and lands because it was committed`);
  if (badPointers.length > 0)
    warn(
      `${listSome(badPointers.map(({ path }) => path))} points to a commit that nobody can fetch, so it is left out`,
    );
}

export const describeHeldBack = (task: string, paths: string[]): string =>
  `Saved but held back, as likely keys or build output: ${listSome(paths)}. To land that after all: mu land ${task} --held-back`;
