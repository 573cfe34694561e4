import { type Site, workstreamPath } from "../context/context";
import type { Policy } from "../sandbox/policy";
import type { Sandbox } from "../sandbox/sandbox";

/** The workstream's sandbox for a command of the project's or of git's, which may write to these folders. */
export function sandboxOf(site: Site, writable: string[] = []): Sandbox {
  const policy = async (): Promise<Policy> => (await import("./sandbox-policy")).policyFor(site, { writable });
  return {
    folder: workstreamPath(site, "sandbox"),
    confine: async (job) => (await import("../sandbox/confine")).confine(await policy(), job),
    check: async () => (await import("../sandbox/probe")).checkSandbox(await policy(), site.env),
    alsoWriting: (folder) => sandboxOf(site, [...writable, folder]),
  };
}
