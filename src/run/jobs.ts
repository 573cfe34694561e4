import { messageOf } from "../base/errors";
import type { Context } from "../context/context";
import { signalCommit } from "../store/commit-signal";

const MOST_FAILURES = 3;

/** The slow steps of a run, which go on beside its loop and wake it when they end. */
export class Jobs {
  private readonly running = new Map<string, Promise<void>>();
  private readonly failures = new Map<string, { count: number; retryAt: number; error: unknown }>();
  private readonly context: Context;

  constructor(context: Context) {
    this.context = context;
  }

  get size(): number {
    return this.running.size;
  }

  /** A job holds the things that it works on, such as `agent:worker-1`, and no other job starts on them meanwhile. */
  holds(key: string): boolean {
    return this.running.has(key);
  }

  /** The names held with this prefix. */
  held(prefix: string): string[] {
    return [...this.running.keys()].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
  }

  /** `kind` groups the jobs whose failures in a row are counted together. */
  start(kind: string, keys: string[], work: () => Promise<unknown>): void {
    const job = work()
      .then(
        () => void this.failures.delete(kind),
        (error) => this.noteFailure(kind, error),
      )
      .finally(() => {
        for (const key of keys) this.running.delete(key);
        signalCommit(this.context.store.path);
      });
    for (const key of keys) this.running.set(key, job);
  }

  noteFailure(kind: string, error: unknown): void {
    if (this.context.signal?.aborted) return;
    const count = (this.failures.get(kind)?.count ?? 0) + 1;
    this.failures.set(kind, { count, error, retryAt: Date.now() + count * 500 });
    if (count === 1) this.context.warn(`${messageOf(error)}\nThe run tries that ${MOST_FAILURES - 1} more times`);
  }

  /** Whether a job of this kind may start: it has not just failed, nor failed too often. */
  mayTry(kind: string): boolean {
    const failure = this.failures.get(kind);
    return !failure || (failure.count < MOST_FAILURES && Date.now() >= failure.retryAt);
  }

  /** Whether a job that failed is about to be tried again. */
  get awaitsRetry(): boolean {
    return [...this.failures.values()].some(({ count, retryAt }) => count < MOST_FAILURES && Date.now() < retryAt);
  }

  /** The errors of the kinds that have failed too often. */
  get lastingErrors(): unknown[] {
    return [...this.failures.values()].filter(({ count }) => count >= MOST_FAILURES).map(({ error }) => error);
  }

  async finish(): Promise<void> {
    await Promise.all(this.running.values());
  }
}
