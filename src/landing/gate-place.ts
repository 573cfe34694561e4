import { inTurn } from "../base/in-turn";
import { pause } from "../base/time";
import type { Scope, Site } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import { lookUpHost } from "../hosts/hosts";
import { storeOf } from "../workspaces/hosted/host-store";
import { carryToHost } from "../workspaces/provision";
import type { Destination } from "./destination";
import { type GateOutcome, runGate, whySubmodulesFail } from "./run-gate";
import { Scratch } from "./scratch";

/** The gate's working copy, on this machine or on the gate's host. */
export interface GatePlace {
  run(command: string, commit: string): Promise<GateOutcome>;
  whySubmodulesFail(): Promise<string | undefined>;
  /** Has the set-up run again before the next gate. */
  forgetSetup(): Promise<void>;
}

interface InScratch {
  isSandboxed: boolean;
}

type Gating = InScratch & { command: string; commit: string; carried: string[] };

/** A gate whose caller was killed may still be ending there. */
const inHostsScratch = <Result>(
  site: Site,
  { isSandboxed }: InScratch,
  work: (scratch: Scratch) => Promise<Result>,
): Promise<Result> => inTurn("gate", () => work(new Scratch(site, storeOf(site), isSandboxed, true)));

const WAS_SIGNALLED = /(ended by SIG(HUP|KILL|TERM)|exited with status (129|137|143))$/;
const SHUTDOWN_MS = 2000;

export const gateErrand: Errand<Gating, GateOutcome> = errand("gate", (site, gating: Gating) =>
  inHostsScratch(site, gating, async (scratch) => {
    const outcome = await runGate(scratch, gating.command, gating.commit, gating.carried);
    // A host that is shutting down may end the gate a moment before the outpost, and that is no verdict.
    if (!outcome.ok && WAS_SIGNALLED.test(outcome.output)) await pause(SHUTDOWN_MS);
    return outcome;
  }),
);

export const submodulesErrand: Errand<InScratch, string | undefined> = errand(
  "reach submodules",
  (site, input: InScratch) => inHostsScratch(site, input, whySubmodulesFail),
);

export const forgetSetupErrand: Errand<InScratch, void> = errand("forget set-up", (site, input: InScratch) =>
  inHostsScratch(site, input, async (scratch) => scratch.forgetSetup()),
);

/** A line that breaks gives no verdict: the step is taken again once it is back. */
function onHost(scope: Scope, host: string, { carried }: Destination, isSandboxed: boolean): GatePlace {
  const patiently = async <Result>(work: () => Promise<Result>): Promise<Result> => {
    const { despiteBreaks, reachHost } = await import("../hosts/reach");
    // One that has never answered is more likely a mistake than a break.
    if (!lookUpHost(scope, host)) await reachHost(scope, host);
    return despiteBreaks(scope, host, scope.workstream.hostTimeout, work);
  };
  return {
    async run(command, commit) {
      await (await import("../workspaces/hosted/check-project")).checkCanHost(scope, commit);
      const { feedHost } = await import("../workspaces/hosted/feed");
      return patiently(async () => {
        await feedHost(scope, host, [commit], { checksHost: true });
        await carryToHost(scope, host, carried, isSandboxed);
        return gateErrand(scope, host, { isSandboxed, command, commit, carried });
      });
    },
    whySubmodulesFail: () => patiently(() => submodulesErrand(scope, host, { isSandboxed })),
    forgetSetup: () => patiently(() => forgetSetupErrand(scope, host, { isSandboxed })),
  };
}

export function gatePlaceOf(scope: Scope, to: Destination, isSandboxed: boolean): GatePlace {
  const { gateHost } = scope.workstream;
  if (gateHost !== null) return onHost(scope, gateHost, to, isSandboxed);
  const scratch = new Scratch(scope, to.gitStore, isSandboxed);
  return {
    run: (command, commit) => runGate(scratch, command, commit, to.carried),
    whySubmodulesFail: () => whySubmodulesFail(scratch),
    forgetSetup: async () => scratch.forgetSetup(),
  };
}
