import { MusterError, type NextStep, step } from "../base/errors";
import { quote } from "../base/shell";

export const checkHostStep = (host: string): NextStep => step("find the cause", `mu doctor --host ${quote(host)}`);

/** There is no line to the host. What was asked of it may or may not have been done. */
export const brokenLine = (host: string, reason: string, fixes: NextStep[] = []): MusterError =>
  Object.assign(new MusterError("HostError", `${host} cannot be reached: ${reason}`, [...fixes, checkHostStep(host)]), {
    brokenLineTo: host,
  });

/** The host whose broken line an error tells of, if it tells of one. */
export const brokenLineOf = (error: unknown): string | undefined =>
  error instanceof MusterError && "brokenLineTo" in error ? String(error.brokenLineTo) : undefined;

/** Such an error says nothing of the work, the workspace or the agent, so nothing may be given up for it. */
export const isHostError = (error: unknown): boolean => error instanceof MusterError && error.name === "HostError";
