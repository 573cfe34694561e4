import { type Scope, workstreamPath } from "../context/context";
import type { Policy } from "../sandbox/policy";
import type { Sandbox } from "../sandbox/sandbox";

/** The workstream's sandbox for a command of the project's or of git's, which may write to these folders. */
export function sandboxOf(scope: Scope, writable: string[] = []): Sandbox {
  const policy = async (): Promise<Policy> => (await import("./sandbox-policy")).policyFor(scope, { writable });
  return {
    folder: workstreamPath(scope, "sandbox"),
    confine: async (job) => (await import("../sandbox/confine")).confine(await policy(), job),
    check: async () => (await import("../sandbox/probe")).checkSandbox(await policy(), scope.env),
    alsoWriting: (folder) => sandboxOf(scope, [...writable, folder]),
  };
}
