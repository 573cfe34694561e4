import { setTimeout } from "node:timers/promises";
import { step, usageError } from "../base/errors";
import { formatDuration } from "../base/text";
import { throwIfAborted } from "../base/time";
import type { Context } from "../context/context";
import { PassingFailure } from "../forges/failure";

const DEFAULT_POLL_SECONDS = 10;
/** As a multiple of the time between two looks. */
const LONGEST_BACK_OFF = 30;

/** The shortest time between two looks at a pull request. */
export function pollMs({ env }: Context): number {
  const seconds = Number(env.MU_PR_POLL || DEFAULT_POLL_SECONDS);
  if (seconds > 0 && seconds <= 3600) return seconds * 1000;
  throw usageError("MU_PR_POLL is a number of seconds, up to 3600", step("go back to the default", "unset MU_PR_POLL"));
}

/** Does the work again from its start after a failure that passes. A rate limit is always waited out, and uses no try. */
export async function patiently<Result>(
  context: Context,
  mostTries: number,
  work: () => Promise<Result>,
): Promise<Result> {
  const { signal } = context;
  const gapMs = pollMs(context);
  for (let failures = 0; ; ) {
    try {
      return await work();
    } catch (error) {
      throwIfAborted(signal);
      if (!(error instanceof PassingFailure)) throw error;
      if (error.waitMs === undefined && ++failures >= mostTries) throw error;
      const waitMs = error.waitMs ?? gapMs * Math.min(2 ** failures / 20, LONGEST_BACK_OFF);
      context.warn(`${error.message}\nTrying again in ${formatDuration(waitMs)}`);
      await setTimeout(waitMs, undefined, { signal }).catch(() => throwIfAborted(signal));
    }
  }
}

/** For a call that someone is waiting on. */
export const FEW_TRIES = 4;
