import { join } from "node:path";
import { step, usageError } from "../base/errors";
import { quote, shellLine } from "../base/shell";
import { fileNameFor } from "../base/text";
import { lockPath, type Site, workstreamPath } from "../context/context";

/** Refuses what `ssh` would take for an option, or would hand to the shell of a ProxyCommand. */
export function checkHost(host: string, flag = "--host"): void {
  if (/^[\w[][\w.@:%+/[\]-]*$/.test(host) && host.length <= 255) return;
  throw usageError(
    `${flag} cannot be ${JSON.stringify(host.slice(0, 80))}: give one word as ssh takes it, such as big, me@big or ssh://big:2222`,
    step("put any options under a name of their own", "$EDITOR ~/.ssh/config"),
  );
}

/** Stands for a host in the names of files and refs. */
export const hostKey = (host: string): string => fileNameFor(host);

/** A path in the folder that this machine keeps for a workstream's line to a host. */
export const linePath = (site: Site, host: string, ...parts: string[]): string =>
  workstreamPath(site, "lines", hostKey(host), ...parts);

/** Held by the line's keeper for as long as it lives. */
export const lineLock = (site: Site, host: string): string => lockPath(site, `line-${hostKey(host)}`);

/** The name of the workstream's folder on a host. Two spellings of one machine get one each. */
export const outpostName = ({ workstream }: Site, host: string): string => `${workstream.token}-${hostKey(host)}`;

/** The line by which a person runs a shell command on a host. */
export const overSsh = (host: string, command: string): string => shellLine(["ssh", host, command]);

/** The same on a terminal, with the PATH and the variables that the host's agents get. */
export const inLogInShell = (host: string, command: string): string =>
  shellLine(["ssh", "-t", host, `"$SHELL" -lic ${quote(command)}`]);

/** The repository that stands for the project, in the workstream's folder on a host. */
export const standInAt = (folder: string): string => join(folder, "project");

/** For a command that mu suggests, which would otherwise do its work on this machine. */
export const hostFlag = (host?: string | null): string[] => (host ? ["--host", host] : []);
