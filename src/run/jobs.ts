import { MusterError, messageOf } from "../base/errors";
import type { Context } from "../context/context";
import { signalCommit } from "../store/commit-signal";
import { type Round, retryKey, type Step } from "./rules/round";

const MOST_FAILURES = 3;

/** The slow steps of a run, which go on beside its loop and wake it when they end. */
export class Jobs {
  private readonly running = new Map<Step, Promise<void>>();
  private readonly failures = new Map<string, { count: number; retryAt: number; error: unknown }>();
  private readonly context: Context;

  constructor(context: Context) {
    this.context = context;
  }

  get size(): number {
    return this.running.size;
  }

  add(step: Step, work: Promise<unknown>): void {
    const job = work
      .then(
        () => void this.failures.delete(retryKey(step)),
        (error) => this.noteFailure(retryKey(step), error),
      )
      .finally(() => {
        this.running.delete(step);
        signalCommit(this.context.store.path);
      });
    this.running.set(step, job);
  }

  state(): Pick<Round, "underWay" | "paused" | "awaitsRetry"> {
    const now = Date.now();
    const paused = [...this.failures].filter(([, { count, retryAt }]) => count >= MOST_FAILURES || now < retryAt);
    return {
      underWay: [...this.running.keys()],
      paused: paused.map(([key]) => key),
      awaitsRetry: paused.some(([, { count }]) => count < MOST_FAILURES),
    };
  }

  /** The errors of the steps that have failed too often. */
  get lastingErrors(): unknown[] {
    return [...this.failures.values()].filter(({ count }) => count >= MOST_FAILURES).map(({ error }) => error);
  }

  async finish(): Promise<void> {
    await Promise.all(this.running.values());
  }

  private noteFailure(key: string, error: unknown): void {
    if (this.context.signal?.aborted || (error instanceof MusterError && error.name === "PausedError")) return;
    const count = (this.failures.get(key)?.count ?? 0) + 1;
    this.failures.set(key, { count, error, retryAt: Date.now() + count * 500 });
    if (count === 1) this.context.warn(`${messageOf(error)}\nThe run tries that ${MOST_FAILURES - 1} more times`);
  }
}
