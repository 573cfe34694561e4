import { statInside } from "../base/inside";
import { isInside } from "../base/paths";
import { splitZ } from "./git";
import { git, type RepoLocation } from "./run";

export interface Status {
  head: string;
  branch: string | undefined;
  changed: string[];
  /** Submodules with changes of their own, and untracked repositories. */
  nested: string[];
  hasConflicts: boolean;
}

/** How many fields stand before the path, in each kind of entry. */
const FIELDS_BEFORE_PATH: Record<string, number> = { "1": 8, u: 10, "?": 1 };

export async function readStatus(location: RepoLocation, leftOut: string[] = []): Promise<Status> {
  const format = ["--porcelain=v2", "--branch", "--no-ahead-behind", "--no-renames", "-z"];
  const lines = splitZ(await git(location, ["status", ...format, "--untracked-files=all", "--ignore-submodules=none"]));
  const header = (name: string): string =>
    lines.find((line) => line.startsWith(`# branch.${name} `))?.split(" ")[2] ?? "";
  const entries = lines.flatMap((line) => {
    const fields = line.split(" ");
    const [kind = "", , submodule, , modeInIndex] = fields;
    const path = fields.slice(FIELDS_BEFORE_PATH[kind] ?? Infinity).join(" ");
    // One that the agent has taken out of the index is a submodule no more.
    const isSubmodule = submodule?.startsWith("S") === true && (kind === "u" || modeInIndex === "160000");
    const isNested = kind === "?" ? path.endsWith("/") : isSubmodule;
    return path && !leftOut.some((each) => isInside(path, each))
      ? [{ kind, path: path.replace(/\/$/, ""), isNested }]
      : [];
  });
  return {
    head: header("oid"),
    branch: header("head") === "(detached)" ? undefined : header("head"),
    changed: entries.map(({ path }) => path),
    nested: entries.filter(({ isNested }) => isNested).map(({ path }) => path),
    hasConflicts: entries.some(({ kind }) => kind === "u"),
  };
}

/** The edited files that git has been told not to look at, with `--assume-unchanged` or `--skip-worktree`. */
export async function hiddenEdits(location: RepoLocation): Promise<string[]> {
  const hidden = splitZ(await git(location, ["ls-files", "-v", "--stage", "-z"])).flatMap((entry) => {
    const [, id, path] = /^[a-zS] \d+ (\w+) \d\t(.*)$/s.exec(entry) ?? [];
    return path && statInside(location.cwd, path)?.isFile() ? [{ id, path }] : [];
  });
  if (hidden.length === 0) return [];
  const input = hidden.map(({ path }) => `${path}\n`).join("");
  const ids = (await git(location, ["hash-object", "--stdin-paths"], { input })).split("\n");
  return hidden.filter(({ id }, index) => id !== ids[index]).map(({ path }) => path);
}
