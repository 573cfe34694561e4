import { MusterError, step } from "../base/errors";
import { isInside } from "../base/paths";
import { quote } from "../base/shell";
import { listSome } from "../base/text";
import type { Scope } from "../context/context";
import type { Project, Target } from "../vcs/backend";
import { backendsFor } from "../vcs/backends";
import { changedFiles, filesIn, listCommits } from "../vcs/git";
import { findUnencrypted } from "../vcs/git-crypt";
import { type Replayed, type Tip, tipAt } from "../vcs/merge";
import { askGit, type RepoLocation } from "../vcs/run";
import { withPathsOf } from "../vcs/scratch-index";
import { findInstalled } from "../workspaces/installed";
import { pathsToCarry } from "../workspaces/provision";
import { squash, touchedFiles } from "../workspaces/rebase";
import type { Work } from "../workspaces/work-base";
import { projectOf } from "../workspaces/workspace";
import { judgeFailure } from "./gate";
import { withoutJjConflicts } from "./jj-conflicts";
import { findMassDeletion } from "./mass-deletion";
import { rebaseUnpicked } from "./picks";
import { runGate } from "./scratch";

export interface Landing {
  name: string;
  outcome: "landed" | "empty" | "conflict" | "gate_failed" | "blocked";
  /** The commits as they are on the target. */
  commits: string[];
  /** The files that it changed, or that were in the way. */
  files: string[];
  output: string;
}

export interface LandOptions {
  gate?: string;
  squash?: boolean;
  dryRun?: boolean;
}

/** Where work goes, with the project's settings that bear on it. */
export interface Destination {
  project: Project;
  gitStore: RepoLocation;
  target: Target;
  name: string;
  isSigned: boolean;
  /** The ignored files that are carried into workspaces, which must never land. */
  carried: string[];
}

const MOST_RACES = 20;

export async function findDestination(scope: Scope): Promise<Destination> {
  const project = projectOf(scope);
  const [backend] = backendsFor(project);
  const { target } = backend;
  if (!target) {
    throw new MusterError(
      "CannotLandError",
      `${project.repo} has no version control, so there is no target to land work on`,
      [
        step("see an agent's changes", "mu diff <agent>"),
        step(
          "or make it a repository",
          `cd ${quote(project.repo)} && git init && git add -A && git commit -m 'First commit'`,
        ),
      ],
    );
  }
  const name = scope.workstream.target ?? (await target.current(project));
  if (!name)
    throw new MusterError(
      "CannotLandError",
      `${scope.workstream.name} has no target, and the project is on no branch`,
      [step("name one", "mu workstream set --target <branch>")],
    );
  const gitStore = backend.gitStore(project);
  const [signing, carried] = await Promise.all([
    askGit(gitStore, ["config", "--type=bool", "commit.gpgSign"]),
    pathsToCarry(scope),
  ]);
  return { project, gitStore, target, name, carried, isSigned: signing.stdout === "true" };
}

export async function tipOf({ target, project, name }: Destination): Promise<string> {
  const tip = await target.tip(project, name);
  if (tip) return tip;
  throw new MusterError("CannotLandError", `${project.repo} has no branch ${name}`, [
    step("choose another target", "mu workstream set --target <branch>"),
  ]);
}

/** The commits that would go on the target. */
async function buildCandidate(
  scope: Scope,
  to: Destination,
  work: Work & { title?: string },
  onto: Tip,
  options: LandOptions,
): Promise<Replayed & { picked?: string[] }> {
  const { gitStore, carried } = to;
  const how = { title: work.title, isSigned: to.isSigned && !options.dryRun, reusesCommits: to.target.reusesCommits };
  const resolved = to.target.reusesCommits ? work : await withoutJjConflicts(gitStore, work);
  if ("conflicts" in resolved) return resolved;
  const rebased = await rebaseUnpicked(scope, gitStore, resolved, onto, how);
  if (rebased.conflicts || rebased.commits.length === 0) return rebased;
  const range = `${onto.id}..${rebased.tip.id}`;
  const { isSetupGuessed } = scope.workstream;
  const mayHoldStrays = carried.length > 0 || isSetupGuessed;
  const touched = mayHoldStrays ? await touchedFiles(gitStore, onto.id, rebased.tip.id) : [];
  const installed = isSetupGuessed ? findInstalled(scope.workstream, touched, await filesIn(gitStore, onto.id)) : [];
  const leftOut = [...carried, ...installed];
  const strays = touched.filter((path) => leftOut.some((each) => isInside(path, each)));
  if (strays.length === 0 && !(options.squash && rebased.commits.length > 1)) return rebased;
  if (strays.length > 0)
    scope.warn(
      `${listSome([...new Set(strays)])} was carried into the workspace, so it is left out and the rest lands as one commit`,
    );
  return squash(
    gitStore,
    await listCommits(gitStore, [range]),
    await withPathsOf(gitStore, rebased.tip.tree, onto.id, strays),
    onto,
    how,
  );
}

export interface Attempt extends LandOptions {
  /** The task or the agent. */
  name: string;
  /** Whether a person has named the work, which is what lets it delete most of the project. */
  mayDeleteMost?: boolean;
  work: Work & { title?: string };
  /** In a dry run: the commit that earlier work would have moved the target to. */
  after?: string;
  /** Called just before the target moves, and with nothing if it then did not. It may throw to prevent the move. */
  onMove?(move?: { from: string; to: string }): void;
}

/** Puts the work on the target's tip, gates the result, and moves the target. If that moved meanwhile, it goes again. */
export async function attemptLanding(scope: Scope, to: Destination, attempt: Attempt): Promise<Omit<Landing, "name">> {
  const { project, gitStore, target, name } = to;
  const gate = attempt.gate ?? scope.workstream.gate;
  const none = { commits: [], files: [], output: "" };
  for (let race = 0; race < MOST_RACES; race++) {
    const from = attempt.after ?? (await tipOf(to));
    const candidate = await buildCandidate(scope, to, attempt.work, await tipAt(gitStore, from), attempt);
    if (candidate.conflicts)
      return {
        ...none,
        outcome: "conflict",
        files: candidate.conflicts,
        output: `It conflicts with ${name} in ${listSome(candidate.conflicts, 50)}`,
      };
    const { tip, commits } = candidate;
    const { picked } = candidate;
    if (commits.length === 0 && picked)
      return { ...none, outcome: "empty", commits: picked, output: `It was cherry-picked onto ${name}` };
    if (commits.length === 0) return { ...none, outcome: "empty" };
    const files = await changedFiles(gitStore, from, tip.id);
    const unencrypted = await findUnencrypted(project.repo, gitStore, commits);
    if (unencrypted.length > 0) {
      const advice =
        "Unlock the project, open the task, have its agent run `git add --renormalize .` and close it, then: mu land --squash";
      const output = `Not landed, because git-crypt has not encrypted ${listSome(unencrypted)}. ${advice}`;
      return { ...none, outcome: "blocked", output };
    }
    const deletion = attempt.mayDeleteMost ? undefined : await findMassDeletion(gitStore, from, tip.id);
    if (deletion) {
      const advice = `See it with: mu diff ${attempt.name} --stat. If that is meant, the lead runs: mu land ${attempt.name}`;
      return { ...none, outcome: "blocked", output: `Not landed, because ${deletion}. ${advice}` };
    }
    // A long gate is not worth running for work that could not land after it.
    const obstacle =
      gate || attempt.dryRun
        ? await target.obstacle(project, name, attempt.after ? await tipOf(to) : from, tip.id, files)
        : undefined;
    const checked =
      gate && !obstacle && !attempt.dryRun ? await runGate(scope, gitStore, gate, tip.id, to.carried) : undefined;
    if (gate && checked && !checked.ok) {
      if ((await tipOf(to)) !== from) continue;
      const job = { gitStore, gate, carried: to.carried, name, tip: from, candidate: tip.id };
      const failure = await judgeFailure(scope, job, checked);
      if (failure) return { ...none, ...failure, files: failure.outcome === "blocked" ? [] : files };
    }

    if (!obstacle && !attempt.dryRun) attempt.onMove?.({ from, to: tip.id });
    const move = obstacle ?? (attempt.dryRun ? "moved" : await target.move(project, name, from, tip.id, files));
    if (move === "moved") return { outcome: "landed", commits, files, output: "" };
    attempt.onMove?.();
    // A person's own commit may have been under way, and have looked like an edit.
    if (move !== "raced" && (attempt.dryRun || (await tipOf(to)) === from))
      return { ...none, outcome: "blocked", files: move.files, output: `Not landed, because ${move.why}` };
  }
  throw new MusterError("TimeoutError", `${name} moved during each of ${MOST_RACES} runs of the gate`, [
    step("try again", "mu land"),
  ]);
}
