import type { Environment } from "../base/shell";
import { type Context, openContext, type Scope } from "../context/context";
import { afterCommit } from "../crew/after-commit";
import { reconcile } from "../crew/reconcile";
import type { RunListener } from "../run/run";
import { resolveScope } from "../workstreams/scope";

/** What a face tells an operation of its surroundings. The SDK's types include it, so it must not mention `Store`. */
export interface Call {
  env: Environment;
  cwd: string;
  warn: (message: string) => void;
  signal?: AbortSignal;
  workstreamName?: string;
  /** A person is at a terminal, and can answer an agent's dialog. */
  isAttended?: boolean;
  /** It comes through the relay, from the confined agent that `env` names. */
  isRelayed?: boolean;
  /** Hears how a run is going. */
  listener?: RunListener;
  /** Collects the stores that the call opens, for a face that must close them. */
  opened?: { close(): void }[];
}

export type Work<Host, Result> = (host: Host) => Result | Promise<Result>;

/** A remote agent's call may need its own host, as a close does. If that line breaks, the call waits, and holds no lock meanwhile. */
async function workAcrossBreaks<Host extends Context, Result>(
  context: Host,
  host: string,
  work: Work<Host, Result>,
): Promise<Result> {
  const { despiteBreaks } = await import("../hosts/reach");
  return despiteBreaks(await resolveScope(context), host, 0, async () => work(context));
}

/** Reconciles, unless the work `reconciles` by itself, then does the work and whatever must follow a commit. */
export async function workOn<Host extends Context, Result>(
  host: Host,
  work: Work<Host, Result>,
  reconciles = false,
): Promise<Result> {
  if (!reconciles) await reconcile(host);
  const { MU_HOST: callersHost } = host.env;
  const result = await (host.isRelayed && callersHost ? workAcrossBreaks(host, callersHost, work) : work(host));
  await afterCommit(host);
  return result;
}

/** The same, in the workstream that the call means. */
export const inWorkstream = async <Result>(call: Call, work: Work<Scope, Result>, reconciles?: true): Promise<Result> =>
  workOn(await resolveScope(openContext(call), call.workstreamName), work, reconciles);
