import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { isFolder } from "../base/paths";
import { fileHolding } from "./own-files";
import type { Policy, Rule } from "./policy";
import { accessTo, foldersToPin, resolveRules } from "./resolve";

/** Each is new and empty for every program, and in memory. */
const TEMP_FOLDERS = ["/tmp", "/var/tmp", "/dev/shm"];

// Root keeps its capabilities unless they are dropped, and could then undo the mounts.
const ISOLATION = ["--unshare-user-try", "--unshare-pid", "--unshare-ipc", "--cap-drop", "ALL", "--die-with-parent"];

/** The arguments of `bwrap` that come before the command. */
export function bubblewrapArguments(policy: Policy, cwd: string, hasTerminal: boolean): string[] {
  // A mount over a missing path fails, or leaves an empty file behind.
  const existing = resolveRules(policy.rules).filter(({ path }) => existsSync(path));
  const isHidden = (path: string): boolean => accessTo(existing, path) === "hide";
  const needed = existing.filter(({ path, access }) => access !== "hide" || !isHidden(dirname(path)));
  const pins = foldersToPin(needed).map((path): Rule => ({ path, access: "write" }));
  const mounts = [...needed, ...pins].sort((a, b) => a.path.length - b.path.length);
  const mount = ({ path, access }: Rule): string[] => {
    if (access !== "hide") return [access === "write" ? "--bind" : "--ro-bind", path, path];
    return isFolder(path) ? ["--tmpfs", path] : ["--ro-bind", fileHolding(policy.folder, ""), path];
  };
  // A hidden folder is empty, so the links that led through it to something visible are made again.
  const links = existing.flatMap((rule) => (rule.access === "hide" ? [] : rule.links));
  const lostLinks = new Map(links.filter(({ path }) => isHidden(path)).map(({ path, target }) => [path, target]));
  const emptied = needed.filter(({ path, access }) => access === "hide" && isFolder(path));
  return [
    ...ISOLATION,
    // With the caller's terminal, a program could type into the caller's shell.
    ...(hasTerminal ? [] : ["--new-session"]),
    ...["--ro-bind", "/", "/", "--dev", "/dev", "--proc", "/proc"],
    ...mounts.flatMap(mount),
    ...[...lostLinks].flatMap(([path, target]) => ["--symlink", target, path]),
    ...emptied.flatMap(({ path }) => (TEMP_FOLDERS.includes(path) ? [] : ["--remount-ro", path])),
    ...["--chdir", cwd, "--"],
  ];
}
