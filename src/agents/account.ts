import { digestOf } from "../base/text";

/** What a launch or a role says that may change whose allowance is spent. */
export interface Profile {
  env?: Record<string, string>;
  model?: string;
}

/**
 * Names the log-in that an agent spends, as far as mu can tell: its CLI's key, the provider if its model names one,
 * its own variables, by which a role is a profile, and its host, which has log-ins of its own. The variables may hold a
 * key, so only their digest is kept.
 */
export function accountFor(cli: string, { env = {}, model }: Profile, host?: string | null): string {
  const own = Object.entries(env).filter(([name]) => name !== "MU_PORT");
  const provider = model?.includes("/") && model.split("/")[0];
  const digest = own.length > 0 && digestOf(JSON.stringify(own.sort()));
  return [cli, provider, digest, host && `@${host}`].filter(Boolean).join(" ");
}

export const accountOf = (agent: { cli: string; launch: string | null; host?: string | null }): string =>
  accountFor(agent.cli, JSON.parse(agent.launch ?? "{}"), agent.host);
