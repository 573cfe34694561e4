import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { Hosts } from "../../support/hosts/hosts.mjs";
import { pathOf, quote } from "../../support/hosts/system.mjs";
import { type CliKey, SETUPS } from "./clis";
import { test as base, type Live } from "./live";

export const test = base.extend<{ hosts: Hosts }>({
  hosts: async ({ live, skip, task }, use) => {
    skip(Boolean(process.env.MU_TEST_WITHOUT_HOSTS));
    const hosts = new Hosts();
    hosts.offerTo(live.env);
    await use(hosts);
    if (task.result?.state === "fail")
      for (const command of ["log", "agent read w -n 60"]) console.error((await live.run(command)).stdout.slice(-2000));
    await hosts.dispose();
  },
});

interface Extras {
  programs?: string[];
  /** They go over the CLI's usual ones. */
  files?: Record<string, string | object>;
  env?: Record<string, string | undefined>;
}

/** A host on which one CLI is set up, with the test's model. It trusts no folder yet. */
export async function startHostWith(live: Live, hosts: Hosts, name: string, cli: CliKey, extras: Extras = {}) {
  // The CLI's package, and the newer Node that it may have been given.
  const installed = [pathOf(cli).replace(/\/(node_modules|bin)\/.*/, ""), join(homedir(), ".cache", "muster")];
  // Copilot CLI calls no model without root certificates.
  const reads = [...installed, "/etc/ssl/certs"].filter(existsSync);
  const programs = [cli, ...(extras.programs ?? [])];
  const host = await hosts.start(name, { programs, reads });
  const { files, env } = SETUPS[cli](live.model.url, []);
  for (const [path, content] of Object.entries({ ...files, ...extras.files }))
    host.write(path, typeof content === "string" ? content : JSON.stringify(content));
  const variables = Object.entries({ ...env, ...extras.env }).filter(([, value]) => value !== undefined);
  host.write(
    ".profile",
    host.read(".profile") + variables.map(([key, value]) => `export ${key}=${quote(value)}\n`).join(""),
  );
  await host.forward(Number(new URL(live.model.url).port));
  return host;
}
