import { splitLines } from "../base/text";
import type { Checkout, Project, Target } from "./backend";
import { identityOf, listCommits } from "./git";
import { askJj, jjGitStore, jjLog, symbol, UNTOUCHED } from "./jj";
import { placeOf } from "./place";
import { git, type RepoLocation, tryGit } from "./run";

// An agent may take commits from the target that a person then drops from it. They are still in the agent's history, and
// only the VCS's own record of where the target has been tells them from the agent's.

const MOST_MOVES = 200;

/** A person may try the agent's commits on the target and reset it again, and those stay the agent's. */
export async function madeIn(project: Project, checkout: Checkout): Promise<string[]> {
  const location = placeOf(project, checkout);
  const args = ["log", "--walk-reflogs", "--no-show-signature", "--format=%H %gs", "HEAD", "--"];
  const entries = splitLines((await tryGit(location, args)).stdout);
  const ids = entries.flatMap((entry) => /^(\w+) (commit|cherry-pick|revert|am)\b/.exec(entry)?.[1] ?? []);
  if (ids.length === 0) return [];
  return (await listCommits(location, ["--no-walk", ...ids])).map(identityOf);
}

/** Oldest first, each as the target had it, though the range may hold a rebased copy. */
export const droppedWith =
  (findOwn: typeof madeIn): Target["dropped"] =>
  async (project, checkout, target, commit, known) => {
    const gitStore: RepoLocation = { cwd: project.repo, env: project.env };
    const walk = ["rev-list", "--walk-reflogs", `--max-count=${MOST_MOVES}`, `refs/heads/${target}`, "--"];
    const formerTips = [...new Set(splitLines((await tryGit(gitStore, walk)).stdout))].filter(
      (id) => !known.includes(id),
    );
    const unknown = known.map((id) => `^${id}`);
    const dropped =
      formerTips.length > 0 ? await listCommits(gitStore, ["--ignore-missing", ...formerTips, ...unknown]) : [];
    if (dropped.length === 0) return [];
    const held = new Set((await listCommits(gitStore, [commit, ...unknown])).map(identityOf));
    const taken = dropped.filter((each) => held.has(identityOf(each)));
    const own = new Set(taken.length > 0 ? await findOwn(project, checkout) : []);
    return taken.filter((each) => !own.has(identityOf(each)));
  };

export const droppedInGit: Target["dropped"] = droppedWith(madeIn);

const MAY_MOVE_BOOKMARK = 'if(description.contains("bookmark") || description.contains("git refs"), id ++ "\\n")';

/** Those that the bookmark had at some moment when the workspace did not. Oldest first. */
export const droppedInJj: Target["dropped"] = async (project, { branch }, target, commit, known) => {
  const gitStore = jjGitStore(project);
  const held = splitLines(await git(gitStore, ["rev-list", commit, ...known.map((id) => `^${id}`), "--"]));
  if (held.length === 0) return [];
  const args = [UNTOUCHED, "operation", "log", "--no-graph", `--limit=${MOST_MOVES}`, "--template", MAY_MOVE_BOOKMARK];
  const operations = splitLines((await askJj(project, args)).stdout);
  if (operations.length === 0) return [];
  const notYetTaken = `present(${symbol(branch)}@)..bookmarks(exact:${symbol(target)})`;
  const onTarget = operations.map((id) => `at_operation(${id}, ${notYetTaken})`).join(" | ");
  const ids = await jjLog(project, `(${held.map((id) => `present(${id})`).join(" | ")}) & (${onTarget})`, "commit_id");
  return ids.length > 0 ? listCommits(gitStore, [...ids, ...known.map((id) => `^${id}`)]) : [];
};
