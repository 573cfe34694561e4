import type { Environment } from "../base/shell";

export type Access = "write" | "read" | "hide";

export interface Rule {
  /** Absolute. It may be missing, and the rule then has no effect on Linux. */
  path: string;
  access: Access;
}

/**
 * What a confined program may do. With no rule, a path can be read and not written. The rule for the deepest path
 * decides, and of two for the same path, the later.
 */
export interface Policy {
  rules: Rule[];
  /** Set on top of the program's environment. A variable that is undefined here is dropped. */
  env: Environment;
  /** A folder of mu's own, for the package caches and for what the sandbox itself needs. */
  folder: string;
}

export interface Additions {
  writable?: string[];
  /** Visible though a folder above it is hidden, and not writable though a folder above it is. */
  readOnly?: string[];
  hidden?: string[];
  env?: Environment;
}

const rulesFor = (access: Access, paths: string[] = []): Rule[] => paths.map((path) => ({ path, access }));

/** The policy with more rules. A path that is in two of the lists gets the stricter access. */
export const extendPolicy = (policy: Policy, { writable, readOnly, hidden, env }: Additions): Policy => ({
  ...policy,
  rules: [...policy.rules, ...rulesFor("write", writable), ...rulesFor("read", readOnly), ...rulesFor("hide", hidden)],
  env: { ...policy.env, ...env },
});
