import type { Environment } from "../base/shell";
import type { Sandbox } from "../sandbox/sandbox";
import type { Commit } from "./git";
import type { RepoLocation } from "./run";

export const BACKEND_KEYS = ["git", "jj", "none"] as const;
export type BackendKey = (typeof BACKEND_KEYS)[number];

export interface Project {
  repo: string;
  env: Environment;
  stateDir: string;
  /** These two are for sandboxed working copies, whose git is confined and has refs of its own. */
  sandbox?: Sandbox;
  targetName?: string | null;
}

/** A working copy, as a back end needs to know it. */
export interface Checkout {
  path: string;
  /** Its branch in git, and its workspace's name in jj. */
  branch: string;
  /** The commit that it started from. */
  base: string;
  /** 1 if it was made for the sandbox. Nothing in it is then trusted, whatever the setting has become. */
  isSandboxed: number;
}

/** What the caller will go on to ask of an inspection, which a host can then send along. */
export interface InspectionPlans {
  needsSideTips?: boolean;
}

/** What a working copy holds, found without changing it. */
export interface Inspection {
  /** Its newest commit. */
  head: string;
  /** The files that differ from `head`, untracked ones included. */
  changed: string[];
  /** Repositories inside it whose own changes no commit of this one can hold. */
  nested: string[];
  /** Files that are not ignored, but that the VCS has been told to leave alone. They are in no commit, nor in `tree`. */
  untracked?: string[];
  /** What the back end's `hiddenEdits` would give, where a second look would be costly. */
  hiddenEdits?: string[];
  /** The files with unresolved conflicts, where the VCS has no rebase or merge to be in the middle of. */
  conflicts?: string[];
  /** In the middle of a rebase or a merge: where it stood before that began. */
  midwayFrom?: string;
  /** Other commits that would be lost with it. */
  otherTips: string[];
  /** Where it has refs of its own: the commits of its other branches, tags and stashes, which only a removal would lose. */
  sideTips?(): Promise<string[]>;
  /** Its folder is gone, so `head` is all that the project knows of it. */
  isGone?: boolean;
  /** The tree of all its files. */
  tree(): Promise<string>;
}

/** How the name begins of a target that mu made. The user's checkout never follows one unless it is on that branch. */
export const OWN_TARGETS = "muster/";

/** The author's address on a commit that mu makes only for a workspace to start from. It goes with that workspace's own. */
export const SCAFFOLD_EMAIL = "scaffold@muster.invalid";

export type Obstacle = { files: string[]; why: string };
export type Move = "moved" | "raced" | Obstacle;

/** What it takes to land on a project's target. */
export interface Target {
  /** The branch or bookmark that the project is on, if it is on one. */
  current(project: Project): Promise<string | undefined>;
  tip(project: Project, name: string): Promise<string | undefined>;
  /** Makes a branch or bookmark that does not exist yet, and leaves the user's checkout where it is. */
  create(project: Project, name: string, commit: string): Promise<void>;
  /** Whether a commit that is already on top of the target may land as it is, and not as a copy. */
  reusesCommits: boolean;
  /** Why moving the target would harm the user's checkout. */
  obstacle(project: Project, name: string, from: string, to: string, files: string[]): Promise<Obstacle | undefined>;
  /** Moves the target if it is still at `from` and no edit to `files` is in the way, and brings the user's checkout along. */
  move(project: Project, name: string, from: string, to: string, files: string[]): Promise<Move>;
  /** The part of a move that comes after the target has moved, for a landing that was killed in between. */
  finishMove?(project: Project, name: string, from: string, to: string): Promise<void>;
  /** The commits up to `commit` that a working copy took from the target, which has dropped them since. `known` are not looked at. */
  dropped(project: Project, checkout: Checkout, name: string, commit: string, known: string[]): Promise<Commit[]>;
  /** The line by which a person puts the target on `onto`, with its commits after `base`. That line will find `onto`. */
  adviseRebase(project: Project, name: string, commits: Record<"base" | "tip" | "onto", string>): Promise<string>;
  push(project: Project, name: string): Promise<void>;
}

/** One way to give an agent a working copy. */
export interface Backend {
  key: BackendKey;
  /** What one of its working copies is called. */
  noun: string;
  /** Whether its working copies have a branch in the project's own history. Only then can their work land. */
  sharesHistory: boolean;
  /** Whether a new working copy gets the project's ignored files and inner repositories too. */
  copiesEverything: boolean;
  /** Whether each working copy is on a branch of its own, which stays in the project when its folder goes. */
  hasOwnBranch?: true;
  /** Whether it has no index, and decides by its own settings what to track. Its `reset` then leaves all else in place. */
  tracksByItself?: true;
  /** Its own commands, for what mu tells people and agents to run. */
  advice: { firstCommit: string; firstTarget?: string; rebaseOnto: string };
  /** Where git finds the objects and refs of these working copies. */
  gitStore(project: Project): RepoLocation;
  /** The commit for a revision. With none, the one that the project is at. */
  resolve(project: Project, revision?: string): Promise<string | undefined>;
  create(project: Project, checkout: Checkout): Promise<void>;
  /** `leftOut` are paths that mu put there, which are no part of the work. */
  inspect(project: Project, checkout: Checkout, leftOut: string[], plans?: InspectionPlans): Promise<Inspection>;
  /** Puts it at `head`, with the files of `files`. Whatever else it held, ignored and `untracked` files aside, is lost. */
  reset(project: Project, checkout: Checkout, to: { head: string; files: string }, leftOut: string[]): Promise<void>;
  /** Removes it, however much of it exists. With `keepAt`, its branch stays, on that commit. */
  remove(project: Project, checkout: Checkout, keepAt?: string): Promise<void>;
  /** The edited files that `inspect` does not see, since the VCS was told not to look at them. */
  hiddenEdits?(project: Project, checkout: Checkout): Promise<string[]>;
  /** Its part of `disown`, under the VCS lock. */
  disown?(project: Project, checkout: Checkout, folder: string, ref: string): Promise<boolean>;
  /** Where its working copies have refs of their own: moves the one for the target to where that is now. */
  showTarget?(project: Project, checkout: Checkout): Promise<void>;
  /** Undefined where work cannot be landed. */
  target?: Target;
}
