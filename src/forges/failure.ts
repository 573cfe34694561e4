import { MusterError, type NextStep } from "../base/errors";
import type { Environment } from "../base/shell";

/** A failure that passes by itself: an outage, a lost race, or with `waitMs` a rate limit. */
export class PassingFailure extends MusterError {
  readonly waitMs: number | undefined;

  constructor(message: string, waitMs?: number) {
    super("ForgeError", message);
    this.waitMs = waitMs;
  }
}

/** An answer that would be the same the next time. */
export class Refusal extends MusterError {
  readonly status: number;

  constructor(status: number, message: string, nextSteps: NextStep[] = []) {
    super("ForgeError", message, nextSteps);
    this.status = status;
  }
}

/** For a request whose answer mu can do without. */
export const unlessRefused = <Result>(asking: Promise<Result>): Promise<Result | undefined> =>
  asking.catch((error) => {
    if (error instanceof Refusal && error.status !== 401) return undefined;
    throw error;
  });

const TOKEN_VARIABLES = ["GITEA_TOKEN", "GH_TOKEN", "GITHUB_TOKEN", "GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"];

/** Takes out the forges' tokens, and the password of any URL. */
export function withoutSecrets(text: string, env: Environment): string {
  const tokens = TOKEN_VARIABLES.flatMap((name) => env[name]?.trim() ?? []).filter(({ length }) => length >= 8);
  return tokens
    .reduce((rest, token) => rest.replaceAll(token, "[token]"), text)
    .replace(/\b(https?:\/\/)[^\s/]+@/g, "$1");
}
