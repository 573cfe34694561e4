import { createHash } from "node:crypto";
import { basename } from "node:path";
import { readInside } from "../../base/inside";
import type { Change } from "../../vcs/changes";

// A file that was committed before a rule for line endings or a filter came to cover it looks changed as soon as git reads
// it again, though nobody has touched it.

const SHA_1_LENGTH = 40;

export function isAsCommitted(folder: string, { path, oldMode, newMode, oldId }: Change): boolean {
  const bytes = oldMode === newMode && oldMode.startsWith("100") && readInside(folder, path);
  if (!bytes) return false;
  const hash = createHash(oldId.length === SHA_1_LENGTH ? "sha1" : "sha256");
  return hash.update(`blob ${bytes.length}\0`).update(bytes).digest("hex") === oldId;
}

/** The changed files whose bytes on disk are those of the base. */
export interface Conversions {
  accidental: Set<string>;
  /** Converting them is the work itself when it changes the rules too, or has a commit to itself. */
  meant: string[];
}

/** `commits` has the paths of each of the agent's commits. */
export function findConversions(asCommitted: string[], changes: Change[], commits: string[][]): Conversions {
  const all = new Set(asCommitted);
  const hasNewRules = changes.some(({ path }) => basename(path) === ".gitattributes");
  const meant = hasNewRules ? [...all] : commits.filter((paths) => paths.every((path) => all.has(path))).flat();
  for (const path of meant) all.delete(path);
  return { accidental: all, meant };
}
