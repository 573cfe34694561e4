import { MusterError } from "../base/errors";
import type { Confinement, Job } from "./confine";

/** A policy that is ready for use. Its code is loaded only once something runs in it. */
export interface Sandbox {
  /** A folder of mu's own, on the same disk as the workspaces, which nothing confined can see. */
  folder: string;
  confine(job: Job): Promise<Confinement>;
  /** Throws the cause and the fix if it cannot start. */
  check(): Promise<void>;
  alsoWriting(folder: string): Sandbox;
}

export const isSandboxError = (error: unknown): boolean =>
  error instanceof MusterError && error.name === "SandboxError";

/** Whether a failed command's output may be the sandbox's own, which exits with 1 as any command can. */
export const mayNotHaveStarted = (output: string): boolean => /^(bwrap|sandbox-exec): /.test(output);
