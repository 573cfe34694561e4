import { MusterError } from "../base/errors";
import { pause } from "../base/time";
import type { Context } from "../context/context";
import { watchCommits } from "../store/commit-signal";

/** A failure that mu can name, such as a busy database, is shown and tried again. Any other ends the dashboard. */
export function warnOrThrow({ warn, signal }: Context, error: unknown): void {
  if (!(error instanceof MusterError)) throw error;
  if (!signal?.aborted) warn(error.message);
}

/**
 * Does the work now, after every commit, and at least every so often, until the context's signal. It rests after each
 * turn for longer than the turn computed, so that a storm of commits takes neither a whole core nor the keyboard.
 */
export async function repeat(context: Context, everyMs: number, work: () => Promise<void> | void): Promise<void> {
  try {
    for await (const _ of watchCommits(context.store.path, { everyMs, signal: context.signal })) {
      const began = Date.now();
      const turn = (async () => work())().catch((error) => warnOrThrow(context, error));
      await Promise.all([turn, pause(Math.min(1000, 50 + 3 * (Date.now() - began)))]);
    }
  } catch (error) {
    warnOrThrow(context, error);
  }
}
