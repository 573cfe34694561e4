import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { explainError, type MusterError } from "../base/errors";
import type { Environment } from "../base/shell";
import type { ProcessContext, Scope } from "../context/context";
import type { Policy } from "../sandbox/policy";
import { checkSandbox } from "../sandbox/probe";
import { standardPolicy } from "../sandbox/standard-policy";
import { policyFor } from "../workstreams/sandbox-policy";
import { type Finding, failure, ok } from "./findings";

async function faultOf(makePolicy: () => Policy, env: Environment): Promise<MusterError | undefined> {
  try {
    await checkSandbox(makePolicy(), env);
    return undefined;
  } catch (error) {
    return explainError(error);
  }
}

/** Starts a real sandbox. Most users need none, so one that cannot start is a failure only of a workstream that does. */
export async function trySandbox({ env }: Pick<ProcessContext, "env">, isNeeded = false): Promise<Finding> {
  let folder: string | undefined;
  const fault = await faultOf(() => {
    folder = mkdtempSync(join(tmpdir(), "mu-doctor-"));
    return standardPolicy(env, folder);
  }, env);
  if (folder) rmSync(folder, { recursive: true, force: true });
  if (!fault) return ok("sandbox", "one was started, so --sandbox on works here");
  if (isNeeded) return failure("sandbox", fault.message, fault.nextSteps[0]?.command ?? "bwrap --version");
  const cause = fault.message.replace(/^The sandbox cannot start[^:]*: /, "");
  const fix = fault.nextSteps.length > 1 ? `. To use one: ${fault.nextSteps[0]?.command}` : "";
  return ok("sandbox", `only --sandbox on needs one, and none can start: ${cause}${fix}`);
}

export async function checkSandboxOf(scope: Scope): Promise<Finding[]> {
  const fault = scope.workstream.sandbox === "on" && (await faultOf(() => policyFor(scope), scope.env));
  if (!fault) return [];
  return [failure(`workstream ${scope.workstream.name}`, fault.message, fault.nextSteps[0]?.command ?? "mu doctor")];
}
