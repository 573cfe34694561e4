import { closeSync, constants, fstatSync, openSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { isFile, isInside, realPath } from "./paths";

// A sandboxed agent names its own transcript, and can put a link or a pipe wherever it may write. So while mu reads
// such an agent's records, every read is held to plain files that the agent could have read itself.

/** The real folders that a path must lead into, or undefined if it may lead anywhere. */
type Bounds = (path: string) => string[] | undefined;

let boundsOf: Bounds = () => undefined;

function withBounds<Result>(bounds: Bounds, work: () => Result): Result {
  const outer = boundsOf;
  boundsOf = bounds;
  try {
    return work();
  } finally {
    boundsOf = outer;
  }
}

/** Holds the reads of some synchronous work to these real folders. With none given, it is free. */
export const readingWithin = <Result>(folders: string[] | undefined, work: () => Result): Result =>
  withBounds(() => folders, work);

/** For work that reads the user's files too: only a path in this folder must not lead out of it. */
export const distrusting = <Result>(folder: string | undefined, work: () => Result): Result =>
  withBounds((path) => (folder && isInside(resolve(path), folder) ? [realPath(folder)] : undefined), work);

export const isWithin = (folders: string[], path: string): boolean =>
  folders.some((folder) => isInside(realPath(path), folder));

export function mayRead(path: string): boolean {
  const bounds = boundsOf(path);
  return !bounds || (isWithin(bounds, path) && isFile(path));
}

/** Undefined for a file that is out of bounds. */
export function readIfAllowed(path: string): string | undefined {
  const bounds = boundsOf(path);
  if (!bounds) return readFileSync(path, "utf8");
  if (!mayRead(path)) return undefined;
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    // The path may have been swapped since it was looked at. Only Linux tells which file was really opened.
    const opened = process.platform === "linux" ? `/proc/self/fd/${descriptor}` : path;
    return fstatSync(descriptor).isFile() && isWithin(bounds, opened) ? readFileSync(descriptor, "utf8") : undefined;
  } finally {
    closeSync(descriptor);
  }
}
