import { step, usageError } from "../base/errors";
import { isInside } from "../base/paths";
import { excerpt } from "../base/text";

export function checkReviewer(key: string): string {
  if (/^([\w.+-]+|[\w.+-]*@[^,]*)$/.test(key)) return key;
  throw usageError(
    `--reviewer cannot be "${excerpt(key, 80)}": give one CLI key or role, with no count, and with @<dest> if you like`,
    step("list the roles", "mu role list"),
  );
}

/** A glob that could never match would protect nothing, and nobody would notice. */
export function toProtectedGlobs(repo: string, globs: string[]): string[] {
  return globs.filter(Boolean).map((glob) => {
    if (!glob.startsWith("!") && !glob.split("/").includes(".."))
      return isInside(glob, repo) ? glob.slice(repo.length) || "/" : glob;
    throw usageError(
      `--protect cannot hold "${excerpt(glob, 80)}": give paths from the top of the repository, with no ".." and no "!"`,
      step("for example", "mu workstream set --protect '.github,db/migrations,*.lock'"),
    );
  });
}
