import type { Check } from "../../forges/forge";
import type { ChecksState } from "../../workstreams/stored-pull";

/** For how long after a push a check may yet appear. */
export const APPEAR_MS = 120_000;

type Seen = Pick<Check, "name" | "state">;

export const hasFailed = ({ state }: Seen): boolean => state === "failed" || state === "stopped";

/** `expected` are the names of the checks that earlier heads had. */
export function judgeChecks(checks: Seen[], expected: string[], ageMs: number): ChecksState {
  if (checks.some(({ state }) => state === "failed")) return "failed";
  if (checks.some(({ state }) => state === "pending")) return "pending";
  const isMissingSome = checks.length === 0 || expected.some((name) => !checks.some((check) => check.name === name));
  if (isMissingSome && ageMs < APPEAR_MS) return "pending";
  if (checks.some(hasFailed)) return "failed";
  return checks.length === 0 ? "none" : "passed";
}

/** A check that has not come in its time is not waited for again. */
export function expectedAfter(checks: Seen[], expected: string[], ageMs: number): string[] {
  return [...new Set([...(ageMs < APPEAR_MS ? expected : []), ...checks.map(({ name }) => name)])].sort();
}
