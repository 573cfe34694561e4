import { digestOf } from "../base/text";

/** What a launch or a role says that may change whose allowance is spent. */
export interface Profile {
  env?: Record<string, string>;
  model?: string;
}

/**
 * Names the log-in that an agent spends, as far as mu can tell: its CLI's key, the provider if its model names one,
 * and its own variables, by which a role is a profile. They may hold a key, so only their digest is kept.
 */
export function accountFor(cli: string, { env = {}, model }: Profile): string {
  const own = Object.entries(env).filter(([name]) => name !== "MU_PORT");
  const provider = model?.includes("/") && model.split("/")[0];
  return [cli, provider, own.length > 0 && digestOf(JSON.stringify(own.sort()))].filter(Boolean).join(" ");
}

export const accountOf = ({ cli, launch }: { cli: string; launch: string | null }): string =>
  accountFor(cli, JSON.parse(launch ?? "{}"));
