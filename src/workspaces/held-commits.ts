import { refsOf, type Scope } from "../context/context";
import { git, type RepoLocation } from "../vcs/run";

// A row names a commit by its id, and a ref of that name keeps the commit from git's garbage collection.

/** `submitted` is work, which is rescued unless it lands. `base` is only what work is measured from. `landed` is on the target in some form. */
export type Hold = [kind: "base" | "submitted" | "landed", commit: string];

export async function holdCommits(scope: Scope, gitStore: RepoLocation, holds: Hold[]): Promise<void> {
  const commands = new Set(holds.map(([kind, id]) => `update ${refsOf(scope, kind, id)} ${id}\n`));
  await git(gitStore, ["update-ref", "--stdin"], { input: [...commands].join("") });
}

/** A tool that rewrites the whole history, such as git filter-repo, deletes each commit and moves its ref to the new one. */
export async function followRewrite(scope: Scope, gitStore: RepoLocation, commits: string[]): Promise<string[]> {
  const namesOf = (id: string): string[] => [id, refsOf(scope, "submitted", id), refsOf(scope, "base", id)];
  const input = `${commits.flatMap(namesOf).join("\n")}\n`;
  const answers = (await git(gitStore, ["cat-file", "--batch-check=%(objectname)"], { input })).split("\n");
  return commits.map((id) => answers.splice(0, namesOf(id).length).find((each) => !each.includes(" ")) ?? id);
}
