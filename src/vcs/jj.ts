import { join } from "node:path";
import { messageOf } from "../base/errors";
import type { Outcome } from "../base/run-process";
import { randomToken } from "../base/text";
import type { Project } from "./backend";
import { setRef, splitZ } from "./git";
import { gitFoldersOf, jjStoreOf } from "./project";
import { callsOf, type RepoLocation, type VcsCall } from "./run";

const JJ = callsOf("jj");
const PLAIN = ["--no-pager", "--color=never", "--quiet"];

/** Reads the repository without taking a snapshot of anyone's files. */
export const UNTOUCHED = "--ignore-working-copy";

/**
 * Commands in two workspaces at once fork the operation log, after which some versions of jj refuse a sound working
 * copy before they do anything. Bringing it up to date clears that, and keeps its edits.
 */
async function despiteFork<Result>(run: VcsCall<Result>, location: RepoLocation, args: string[]): Promise<Result> {
  const call = (words: string[]): Promise<Result> => run(location, [...PLAIN, ...words], { outlivesUs: true });
  return call(args).catch(async (error) => {
    if (!messageOf(error).includes("sibling of the working copy's operation")) throw error;
    await call([...args.filter((word) => word.startsWith("--config=")), "workspace", "update-stale"]);
    return call(args);
  });
}

export const jj = ({ env }: Project, cwd: string, args: string[]): Promise<string> =>
  despiteFork(JJ.run, { cwd, env }, args);
/** In the project's own checkout. Exit 1 is an answer, and no failure. */
export const askJj = ({ repo, env }: Project, args: string[]): Promise<Outcome> =>
  despiteFork(JJ.ask, { cwd: repo, env }, args);

/** A name as a string in jj's revset language. */
export const symbol = (name: string): string => `"${name.replace(/["\\]/g, "\\$&")}"`;

export const isColocated = ({ repo }: Project): boolean => gitFoldersOf(repo) !== undefined;

export const jjGitStore = ({ repo, env }: Project): RepoLocation => ({
  cwd: repo,
  env,
  overrides: { GIT_DIR: jjStoreOf(repo)?.git ?? join(repo, ".git") },
});

/** What a template gives for each commit of a revset, or nothing when the revset is not valid. */
export async function jjLog(
  project: Project,
  revset: string,
  template: string,
  flags = [UNTOUCHED],
): Promise<string[]> {
  const args = [...flags, "log", "--no-graph", `--revisions=${revset}`, "--template", `${template} ++ "\\0"`];
  return splitZ((await askJj(project, args)).stdout);
}

/** Has jj see what was done to its git store. In a colocated repository any ordinary command does. */
export const importRefs = (project: Project): Promise<string> =>
  jj(project, project.repo, isColocated(project) ? ["log", "--limit=0"] : [UNTOUCHED, "git", "import"]);

export const exportRefs = (project: Project): Promise<string> =>
  jj(project, project.repo, [UNTOUCHED, "git", "export"]);

/** jj knows a commit that git made only once a bookmark has pointed to it. */
export async function importCommit(project: Project, commit: string): Promise<void> {
  if ((await jjLog(project, commit, "commit_id")).length > 0) return;
  const bookmark = `mu-import-${randomToken()}`;
  await setRef(jjGitStore(project), `refs/heads/${bookmark}`, commit);
  await importRefs(project);
  await jj(project, project.repo, [UNTOUCHED, "bookmark", "delete", bookmark]);
  await exportRefs(project);
}
