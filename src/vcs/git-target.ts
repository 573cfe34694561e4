import { existsSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../base/json";
import type { Outcome } from "../base/run-process";
import { shellLine } from "../base/shell";
import { lastLines, randomToken } from "../base/text";
import { pollFor } from "../base/time";
import type { Move, Project, Target } from "./backend";
import { droppedInGit } from "./dropped";
import { answerOf, createBranch, headRef, isAncestor, resolveCommit, swapRef } from "./git";
import { clearLeftovers, findEdits } from "./git-edits";
import { changeFiles, putBack } from "./git-switched";
import { gitFoldersOf, isBare, worktreeRecords } from "./project";
import { git, type RepoLocation, tryGit } from "./run";
import { withVcsLock } from "./worktree";

const at = (cwd: string, { env }: Project): RepoLocation => ({ cwd, env });

// A landing asks these several times, and git's own files answer them without a process. A repository that keeps its
// refs in another way has no such files, and git is asked.

const readIfThere = (path: string): string | undefined => readText(path)?.trim();

const commonFolder = ({ repo }: Project): string => gitFoldersOf(repo)?.common ?? repo;

async function tip(project: Project, name: string): Promise<string | undefined> {
  const loose = readIfThere(join(commonFolder(project), "refs", "heads", name));
  return loose && /^[\da-f]{40,}$/.test(loose) ? loose : resolveCommit(at(project.repo, project), `refs/heads/${name}`);
}

/** The worktree that has the branch checked out. */
async function checkoutOn(project: Project, name: string): Promise<string | undefined> {
  const head = readIfThere(join(gitFoldersOf(project.repo)?.own ?? project.repo, "HEAD"));
  if (head === `ref: refs/heads/${name}` && !isBare(project.repo)) return project.repo;
  const listing = await withVcsLock(project, () => git(at(project.repo, project), ["worktree", "list", "--porcelain"]));
  const entry = listing.split("\n\n").find((each) => each.split("\n").includes(`branch refs/heads/${name}`));
  const path = entry?.split("\n")[0]?.replace(/^worktree /, "");
  return path && existsSync(path) ? path : undefined;
}

/** A rebase has its branch's HEAD detached, and fails at its end if the branch has moved. */
function isBeingRebased(project: Project, name: string): boolean {
  const common = commonFolder(project);
  return [common, ...worktreeRecords(common)]
    .flatMap((folder) => ["rebase-merge", "rebase-apply"].map((kind) => join(folder, kind, "head-name")))
    .some((file) => readIfThere(file) === `refs/heads/${name}`);
}

/** Moves a branch that no checkout was on a moment ago. */
async function moveRef(project: Project, name: string, from: string, to: string): Promise<Move> {
  if (!(await swapRef(at(project.repo, project), `refs/heads/${name}`, from, to))) return "raced";
  // A user who has just switched to it may have the old files, and their next commit would revert the landing.
  const checkout = await checkoutOn(project, name);
  if (checkout) await changeFiles(at(checkout, project), from, to);
  return "moved";
}

/** Fast-forwards whatever the checkout is on, and writes `mark` in the reflog of what it moves. */
function fastForward(checkout: RepoLocation, name: string, to: string, mark: string): Promise<Outcome> {
  // git itself refuses to overwrite an edit. The user's options for merges could turn this into a squash or a stash.
  const settings = [`branch.${name}.mergeOptions=`, "maintenance.auto=false", "core.logAllRefUpdates=true"];
  const flags = ["--quiet", "--ff-only", "--no-autostash", "--no-overwrite-ignore", "--no-verify-signatures"];
  return tryGit(checkout, [...settings.flatMap((setting) => ["-c", setting]), "merge", ...flags, to], {
    outlivesUs: true,
    env: { GIT_REFLOG_ACTION: mark },
  });
}

async function move(project: Project, name: string, from: string, to: string, files: string[]): Promise<Move> {
  const mark = `mu land ${randomToken()}`;
  let [why, hasCleared] = ["", false];
  // The user may switch branch at any moment, so each try looks afresh. One that gives false is made again.
  const outcome = await pollFor<Move>(async () => {
    if (isBeingRebased(project, name)) return { files: [], why: `${name} is in the middle of a rebase` };
    const now = await tip(project, name);
    if (now !== from) return now === to ? "moved" : "raced";
    const path = await checkoutOn(project, name);
    if (!path) return moveRef(project, name, from, to);
    const checkout = at(path, project);
    const { ok, stderr } = await fastForward(checkout, name, to, mark);
    const after = await tip(project, name);
    if (ok && after && (await isAncestor(checkout, to, after))) return "moved";
    if (ok) {
      const trouble = await putBack(checkout, to, mark);
      why = `${path} left ${name} during the landing`;
      return trouble ? { files: [], why: trouble } : false;
    }
    why = `git would not update ${path}: ${lastLines(stderr, 20)}`;
    // An editor's own git may hold a lock for a moment.
    if (stderr.includes(".lock") || after !== from) return false;
    // The target can always be fast-forwarded, so that refusal too is about another branch.
    if (/not possible to fast-forward/i.test(stderr) || (await checkoutOn(project, name)) !== path) return false;
    if (!hasCleared && (await clearLeftovers(checkout, to, files))) {
      hasCleared = true;
      return false;
    }
    return { files: [...stderr.matchAll(/^\t(.+)$/gm)].map((match) => match[1] ?? ""), why };
  }, 5000);
  return outcome ?? { files: [], why };
}

export const gitTarget: Target = {
  current: async (project) => (await headRef(at(project.repo, project)))?.replace(/^refs\/heads\//, ""),
  tip,
  create: (project, name, commit) => createBranch(at(project.repo, project), name, commit),
  reusesCommits: true,
  dropped: droppedInGit,
  async obstacle(project, name, _from, to, files) {
    const checkout = await checkoutOn(project, name);
    const edited = checkout ? (await findEdits(at(checkout, project), to, files)).atRisk : [];
    return edited.length > 0
      ? { files: edited, why: `it would overwrite uncommitted edits in ${checkout}` }
      : undefined;
  },
  move,
  adviseRebase: async (_project, name, { base, onto }) => shellLine(["git", "rebase", "--onto", onto, base, name]),
  async push(project, name) {
    const location = at(project.repo, project);
    const setting = (key: string): Promise<string | undefined> => answerOf(location, ["config", "--get", key]);
    const remote =
      (await setting(`branch.${name}.pushRemote`)) ||
      (await setting("remote.pushDefault")) ||
      (await setting(`branch.${name}.remote`));
    await git(location, ["push", "--quiet", "--", remote || "origin", `refs/heads/${name}`]);
  },
};
