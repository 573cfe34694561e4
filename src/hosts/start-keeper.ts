import { spawn } from "node:child_process";
import { dirname, join } from "node:path";
import { SYSTEM } from "../base/limits";
import { MU_ENTRY } from "../base/paths";
import { type Context, type Site, scopeById } from "../context/context";
import { isLocked } from "../store/lock";
import { lineLock } from "./address";
import type { HostRow } from "./hosts";

export const KEEPER_ENTRY: string = join(dirname(MU_ENTRY), "keeper.cjs");

/** Says whether there was none. With no terminal, no ssh under it can ask anything, not even that of a jump host. */
export function startKeeper(site: Site, host: string): boolean {
  if (isLocked(lineLock(site, host))) return false;
  const env = { ...site.env, MU_STATE_DIR: site.stateDir, MU_DB_PATH: site.store?.path };
  const args = [KEEPER_ENTRY, String(site.workstream.id), host];
  spawn(process.execPath, args, { cwd: "/", env, detached: true, stdio: "ignore" })
    .on("error", () => {})
    .unref();
  return true;
}

/** Sees that each of these lines has its keeper, whoever was killed. It waits for none. */
export function startKeepers(context: Context, hosts: HostRow[]): void {
  for (const { workstreamId, host } of hosts) {
    const scope = scopeById(context, workstreamId, SYSTEM);
    if (scope) startKeeper(scope, host);
  }
}
