import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { MusterError } from "../../base/errors";
import { isFile, isFolder } from "../../base/paths";
import type { Site } from "../../context/context";
import { withTempFolder } from "../../vcs/scratch-index";
import { sandboxOf } from "../../workstreams/sandbox";

/** A path for a file on its way to or from a host. It is in the workstream's folder, so that what a kill leaves goes with that. */
export const withLuggage = <Result>(
  site: Site,
  work: (file: string, folder: string) => Promise<Result>,
): Promise<Result> =>
  withTempFolder({ sandbox: sandboxOf(site) }, (folder) => work(join(folder, "luggage"), join(folder, "files")));

/** An empty folder makes no file. */
export async function packFolder(folder: string, file: string | undefined): Promise<void> {
  const names = isFolder(folder) ? readdirSync(folder) : [];
  // tar takes a name that starts with @ for another archive.
  const paths = names.map((name) => `./${name}`);
  if (file && paths.length > 0) await (await import("tar")).create({ cwd: folder, file, gzip: { level: 1 } }, paths);
}

/** Nothing is written outside the folder, and a link that leads out of it is left out. Says whether there was anything. */
export async function unpackFolder(file: string | undefined, folder: string): Promise<boolean> {
  if (!file || !isFile(file)) return false;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const failures: string[] = [];
  const onwarn = (_: string, message: string, data: { code?: string }): void => {
    // A full disk is only a warning to tar, and the files would pass for saved.
    if (!data.code?.startsWith("TAR_ENTRY_")) failures.push(message);
  };
  await (await import("tar")).extract({ cwd: folder, file, preserveOwner: false, onwarn });
  if (failures.length > 0)
    throw new MusterError("HostError", `Files could not be written to ${folder}: ${failures[0]}`);
  return true;
}
