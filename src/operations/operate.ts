import type { Environment } from "../base/shell";
import { type Context, openContext, type Scope } from "../context/context";
import { afterCommit } from "../crew/after-commit";
import { reconcile } from "../crew/reconcile";
import type { RunListener } from "../run/run";
import { resolveScope } from "../workstreams/scope";

/** What a face tells an operation of its surroundings. It names no inner type, since the SDK's types include it. */
export interface Call {
  env: Environment;
  cwd: string;
  warn: (message: string) => void;
  signal?: AbortSignal;
  workstreamName?: string;
  /** A person is at a terminal, and can answer an agent's dialog. */
  isAttended?: boolean;
  /** Hears how a run is going. */
  listener?: RunListener;
  opened?: { close(): void }[];
}

export type Work<Host, Result> = (host: Host) => Result | Promise<Result>;

async function between<Host extends Context, Result>(
  host: Host,
  work: Work<Host, Result>,
  reconciles: boolean,
): Promise<Result> {
  if (!reconciles) await reconcile(host);
  const result = await work(host);
  await afterCommit(host);
  return result;
}

/** Reconciles, unless the work `reconciles` by itself, then does the work and whatever must follow a commit. */
export const inStore = async <Result>(call: Call, work: Work<Context, Result>, reconciles = false): Promise<Result> =>
  between(openContext(call), work, reconciles);

/** The same, in the workstream that the call means. */
export const inWorkstream = async <Result>(
  call: Call,
  work: Work<Scope, Result>,
  reconciles = false,
): Promise<Result> => between(await resolveScope(openContext(call), call.workstreamName), work, reconciles);
