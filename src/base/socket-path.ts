import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const MOST_BYTES = 100;

/** A socket's path can have only about a hundred bytes, so a longer one is reached through a link that lasts for the call. */
export function withShortPath<Result>(socket: string, use: (path: string) => Result): Result {
  if (Buffer.byteLength(socket) <= MOST_BYTES) return use(socket);
  // $TMPDIR may be as long.
  const folder = mkdtempSync("/tmp/mu-");
  try {
    symlinkSync(dirname(socket), join(folder, "to"));
    return use(join(folder, "to", basename(socket)));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
