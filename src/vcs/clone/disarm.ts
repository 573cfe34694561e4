import { readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { tryOr } from "../../base/errors";
import { randomToken } from "../../base/text";

/** What makes git run a program, or look elsewhere for what does. A rebase that is half done has a list of commands. */
const ARMS = ["config", "config.worktree", "hooks", "commondir", "rebase-merge"];

/** Renames those in every repository under a folder that has left the sandbox, so that a person can run git there. */
export function disarmRepositories(folder: string): void {
  const entries = tryOr(() => readdirSync(folder, { withFileTypes: true }), []);
  const names = entries.map(({ name }) => name);
  for (const entry of entries) if (entry.isDirectory()) disarmRepositories(join(folder, entry.name));
  if (!names.includes("HEAD") || !(names.includes("objects") || names.includes("commondir"))) return;
  for (const name of ARMS.filter((each) => names.includes(each))) {
    const ending = names.includes(`${name}.old`) ? `old-${randomToken()}` : "old";
    // A folder that cannot be written must still be rescued.
    tryOr(() => renameSync(join(folder, name), join(folder, `${name}.${ending}`)), undefined);
  }
}
