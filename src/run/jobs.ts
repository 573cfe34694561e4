import { MusterError, messageOf } from "../base/errors";
import type { Scope } from "../context/context";
import { brokenLineOf } from "../hosts/failures";
import { type HostRow, hostsOf, lookUpHost } from "../hosts/hosts";
import { signalCommit } from "../store/commit-signal";
import { type Round, retryKey, type Step } from "./rules/round";

const MOST_FAILURES = 3;
/** Time for a line's keeper to record the break, by which the rules then go. */
const AFTER_BREAK_MS = 500;

/** A step that met a broken line. That says nothing of the step, so it counts as no failure. */
interface Break {
  host: string;
  retryAt: number;
  /** The rules took it though they knew that the line was down, so they would take it again at once. */
  awaitsLine: boolean;
}

/** The slow steps of a run, which go on beside its loop and wake it when they end. */
export class Jobs {
  private readonly running = new Map<Step, Promise<void>>();
  private readonly failures = new Map<string, { count: number; retryAt: number; error: unknown }>();
  private readonly breaks = new Map<string, Break>();
  private readonly scope: Scope;

  constructor(scope: Scope) {
    this.scope = scope;
  }

  get size(): number {
    return this.running.size;
  }

  add(step: Step, work: Promise<unknown>): void {
    const hostsBefore = hostsOf(this.scope);
    const job = work
      .then(
        () => void this.failures.delete(retryKey(step)),
        (error) => this.noteFailure(retryKey(step), error, hostsBefore),
      )
      .finally(() => {
        this.running.delete(step);
        signalCommit(this.scope.store.path);
      });
    this.running.set(step, job);
  }

  state(): Pick<Round, "underWay" | "paused" | "awaitsRetry"> {
    const now = Date.now();
    const paused = [...this.failures].filter(([, { count, retryAt }]) => count >= MOST_FAILURES || now < retryAt);
    for (const [key, { host, retryAt, awaitsLine }] of this.breaks)
      if (now >= retryAt && !(awaitsLine && lookUpHost(this.scope, host)?.lostAt)) this.breaks.delete(key);
    return {
      underWay: [...this.running.keys()],
      paused: [...paused.map(([key]) => key), ...this.breaks.keys()],
      awaitsRetry:
        paused.some(([, { count }]) => count < MOST_FAILURES) ||
        [...this.breaks.values()].some(({ retryAt }) => now < retryAt),
    };
  }

  waitsFor(host: string): boolean {
    return [...this.breaks.values()].some((each) => each.host === host && each.awaitsLine);
  }

  /** The errors of the steps that have failed too often. */
  get lastingErrors(): unknown[] {
    return [...this.failures.values()].filter(({ count }) => count >= MOST_FAILURES).map(({ error }) => error);
  }

  async finish(): Promise<void> {
    await Promise.all(this.running.values());
  }

  private noteFailure(key: string, error: unknown, hostsBefore: HostRow[]): void {
    if (this.scope.signal?.aborted || (error instanceof MusterError && error.name === "PausedError")) return;
    const host = brokenLineOf(error);
    // A host that was never reached has no line that could come back.
    if (host && lookUpHost(this.scope, host)) {
      const awaitsLine = hostsBefore.some((each) => each.host === host && each.lostAt !== null);
      this.breaks.set(key, { host, awaitsLine, retryAt: Date.now() + AFTER_BREAK_MS });
      return;
    }
    const count = (this.failures.get(key)?.count ?? 0) + 1;
    this.failures.set(key, { count, error, retryAt: Date.now() + count * 500 });
    if (count === 1) this.scope.warn(`${messageOf(error)}\nThe run tries that ${MOST_FAILURES - 1} more times`);
  }
}
