import { MusterError } from "./errors";

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new MusterError("InterruptedError", "Interrupted");
}

export const pause = (milliseconds: number): Promise<void> => new Promise((done) => setTimeout(done, milliseconds));

/** Asks until there is an answer, often at first and then less so. Gives undefined once the time is up. */
export async function pollFor<Answer>(
  ask: () => Answer | undefined | false | Promise<Answer | undefined | false>,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<Answer | undefined> {
  const deadline = Date.now() + timeoutMs;
  for (let gap = 5; ; gap = Math.min(gap * 1.5, 100)) {
    const answer = await ask();
    if (answer !== undefined && answer !== false) return answer;
    throwIfAborted(signal);
    if (Date.now() >= deadline) return undefined;
    await pause(gap);
  }
}

/** The moment at which a wait of so many seconds ends. Zero means never. */
export const deadlineAfter = (seconds: number): number => (seconds > 0 ? Date.now() + seconds * 1000 : Infinity);

/** For the few waits that happen inside synchronous code. */
export const blockFor = (milliseconds: number): void =>
  void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
