import { existsSync } from "node:fs";
import { MusterError, type NextStep, step } from "../base/errors";
import { quote } from "../base/shell";

// A failed command knows only its own words. The operation above it knows what was being done, and where the work is.

/** A git or jj command that failed, before any operation has said what it was for. */
export class CommandFailure extends MusterError {
  constructor(message: string, nextSteps: NextStep[]) {
    super("VcsError", message, nextSteps);
  }
}

const DAMAGED_STORE =
  /bad (tree )?object|(invalid|missing|loose) (\w+ )?object|object file|unable to read (tree|sha1|[0-9a-f]{40})|not a valid (object|commit)|Object \w+ .*not found/i;
const NO_REPOSITORY = /not a git repository|no jj repo|does not exist/i;

/** The commands that mend the usual causes, known by what the program printed. */
export function repairsFor(output: string, cwd: string): NextStep[] {
  const lock = lockNamedIn(output);
  if (lock) return [step("if no git is running there, remove its lock", `rm ${quote(lock)}`)];
  if (/index file (smaller|corrupt)|bad index file/.test(output)) {
    const rebuild = `cd ${quote(cwd)} && rm "$(git rev-parse --git-path index)" && git reset --quiet`;
    return [step("rebuild the index, which changes no file", rebuild)];
  }
  if (/No space left on device/.test(output)) return [step("make room on the disk", `df -h ${quote(cwd)}`)];
  if (/filter.* failed/.test(output))
    return [step("see the filters' commands", `git -C ${quote(cwd)} config --get-regexp '^filter[.]'`)];
  return DAMAGED_STORE.test(output) ? [step("check the repository", `git -C ${quote(cwd)} fsck`)] : [];
}

export interface Situation {
  /** What follows "Could not". */
  doing: string;
  /** Where the work is, if that is known. */
  safe?: string;
  /** The repository, if `safe` holds only so long as that is sound. */
  reliesOn?: string;
  steps: NextStep[];
}

/** Puts a failed command into the words of the operation that ran it. Any other error is left as it is. */
export function explainFailure(error: unknown, { doing, safe, reliesOn, steps }: Situation): unknown {
  if (!(error instanceof CommandFailure)) return error;
  const { message, nextSteps } = error;
  const isInDoubt =
    reliesOn !== undefined && (!existsSync(reliesOn) || DAMAGED_STORE.test(message) || NO_REPOSITORY.test(message));
  const work = isInDoubt ? `mu cannot tell whether ${reliesOn} still holds all the work that was saved there` : safe;
  const summary = work ? `Could not ${doing}. ${work}` : `Could not ${doing}`;
  return new MusterError("VcsError", `${summary}\n${message}`, [...nextSteps, ...steps]);
}

/** The lock file that made a git command fail. */
export const lockNamedIn = (output: string): string | undefined =>
  /Unable to create '(.+\.lock)': File exists/.exec(output)?.[1];
