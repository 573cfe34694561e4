import { join } from "node:path";
import { allCliFolders } from "../adapters/state";
import { type Site, workstreamPath } from "../context/context";
import { npmrcOf, npmrcWithoutLogIns } from "../sandbox/caches";
import { type Additions, extendPolicy, type Policy } from "../sandbox/policy";
import { standardPolicy } from "../sandbox/standard-policy";
import { gitFoldersOf, usersCheckout } from "../vcs/project";
import { knownSocket } from "./session";

/** What a clone borrows from the project's git folder. The rest is hidden, since its config may hold a token. */
const BORROWED = ["objects", "modules", "lfs/objects"];

function projectAndState(site: Site): Additions {
  const { workstream, stateDir, store } = site;
  const checkout = usersCheckout(workstream);
  const gitFolder = gitFoldersOf(workstream.repo)?.common;
  const database = store ? ["", "-wal", "-shm"].map((ending) => store.path + ending) : [];
  const borrowed = gitFolder ? BORROWED.map((name) => join(gitFolder, name)) : [];
  return {
    // These two are named for a project that `--allow-write` opens.
    readOnly: [checkout, join(checkout, ".git"), join(checkout, ".jj"), ...borrowed],
    hidden: [stateDir, ...database, gitFolder, knownSocket(site)].filter((path) => path !== undefined),
  };
}

/** The policy for what runs confined in a workstream. The caller adds its own, and the user's settings come last. */
export function policyFor(site: Site, ...additions: Additions[]): Policy {
  const { env, workstream } = site;
  const folder = workstreamPath(site, "sandbox");
  const [writable, hidden]: [string[], string[]] = [JSON.parse(workstream.allowWrite), JSON.parse(workstream.hide)];
  const npmrc = npmrcOf(env);
  const npm = npmrc && writable.includes(npmrc) ? { env: { npm_config_userconfig: npmrc } } : undefined;
  const layers = [
    npm ?? npmrcWithoutLogIns(env, folder),
    projectAndState(site),
    { hidden: allCliFolders(env) },
    ...additions,
    { writable, hidden },
  ];
  return layers.reduce<Policy>(extendPolicy, standardPolicy(env, folder));
}
