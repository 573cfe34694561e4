import { delimiter, dirname, isAbsolute } from "node:path";
import { isInside, realPath } from "../base/paths";
import type { Environment } from "../base/shell";
import { ownCaches } from "./caches";
import { extendPolicy, type Policy } from "./policy";
import { droppedVariables, secretPaths } from "./secrets";

/** Where other programs keep their sockets and scratch files. A read-only mount would not stop a connection. */
const SHARED_FOLDERS = ["/tmp", "/var/tmp", "/dev/shm", "/run", "/var/run"];

/** What the system itself keeps in those: the name servers, and on NixOS and Guix all programs. */
const SYSTEM_PATHS = ["/etc/resolv.conf", "/run/current-system", "/run/opengl-driver"];

/** The policy that every sandbox starts from: nothing is writable but its caches, and keys and sockets are hidden. */
export function standardPolicy(env: Environment, folder: string): Policy {
  const shared = [...SHARED_FOLDERS, ...(env.TMPDIR && isAbsolute(env.TMPDIR) ? [env.TMPDIR] : [])].map(realPath);
  const isInShared = (path: string): boolean =>
    [path, realPath(path)].some((each) => shared.some((top) => isInside(each, top))) &&
    !shared.includes(realPath(path));
  const programs = [...(env.PATH ?? "").split(delimiter), dirname(process.execPath)].filter(isAbsolute);
  const needed = [...SYSTEM_PATHS, ...programs, ...(env.HOME ? [env.HOME] : [])].filter(isInShared);
  const open = extendPolicy({ rules: [], env: droppedVariables(env), folder }, { hidden: shared, readOnly: needed });
  return extendPolicy(extendPolicy(open, { hidden: secretPaths(env) }), ownCaches(env, folder));
}
