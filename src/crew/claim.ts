import { findLiveAgent, lookUpAgent } from "../agents/agent";
import { MusterError, step } from "../base/errors";
import { LEAD } from "../base/limits";
import type { Scope } from "../context/context";
import { type Claim, type ClaimOptions, claimTask } from "../tasks/claim";
import { warnIfStale } from "./workspace-care";

export interface ClaimRequest extends ClaimOptions {
  next?: boolean;
  for?: string;
  self?: boolean;
}

/** Claims a task for the caller or for an agent, which must be alive for the claim ever to be reaped. */
export async function claimFor(scope: Scope, reference: string | undefined, request: ClaimRequest): Promise<Claim> {
  const usage = (message: string): MusterError =>
    new MusterError("UsageError", message, [step("see how", "mu task claim --help")]);
  if ((reference === undefined) === !request.next) throw usage("Name a task, or give --next, but not both");
  if (request.for !== undefined && request.self) throw usage("Give --for or --self, but not both");
  const claim = scope.store.write(() => {
    const wanted = request.for ?? scope.caller;
    const isAgent = wanted !== LEAD && (request.for !== undefined || lookUpAgent(scope, wanted));
    const agent = isAgent ? findLiveAgent(scope, wanted) : undefined;
    if (agent?.status === "free") scope.store.update("agents", agent, { status: "needs_input" });
    return claimTask(scope, reference, agent?.name ?? wanted, request);
  });
  if (claim.changed) await warnIfStale(scope, claim.ownerName);
  return claim;
}
