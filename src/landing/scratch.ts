import { existsSync, rmSync, writeFileSync } from "node:fs";
import { parseJson, readText } from "../base/json";
import { removeFolder } from "../base/remove-folder";
import { type Scope, workstreamPath } from "../context/context";
import { isSandboxError } from "../sandbox/sandbox";
import { checkCanSandbox } from "../vcs/backends";
import { addClone, prepareClone } from "../vcs/clone/clone-backend";
import { isSparse } from "../vcs/git-sparse";
import { placeOf } from "../vcs/place";
import { git, type RepoLocation } from "../vcs/run";
import { addWorktree, cleanWorktree, removeWorktree } from "../vcs/worktree";
import { projectOf } from "../workspaces/workspace";

/** What the last set-up there was for, and the files that it made. */
interface Stamp {
  inputs: string;
  made: string[];
}

/**
 * The working copy that the gate runs in, which is kept between landings so that its build caches are too. A sandboxed
 * gate has a clone of its own, so that nothing which it leaves is ever run by one that is not.
 */
export class Scratch {
  readonly scope: Scope;
  readonly location: RepoLocation;
  private readonly gitStore: RepoLocation;
  private readonly isSandboxed: boolean;
  private readonly stampFile: string;

  constructor(scope: Scope, gitStore: RepoLocation, isSandboxed: boolean) {
    const path = workstreamPath(scope, isSandboxed ? "landing-sandboxed" : "landing");
    this.scope = scope;
    this.location = placeOf(projectOf(scope), { path, isSandboxed: Number(isSandboxed) });
    this.gitStore = gitStore;
    this.isSandboxed = isSandboxed;
    this.stampFile = `${path}.json`;
  }

  get exists(): boolean {
    return existsSync(this.location.cwd);
  }

  get stamp(): Stamp | undefined {
    return parseJson(readText(this.stampFile) ?? "") as Stamp | undefined;
  }

  noteSetup(stamp: Stamp): void {
    writeFileSync(this.stampFile, JSON.stringify(stamp));
  }

  /** Has the set-up run again before the next gate. */
  forgetSetup(): void {
    rmSync(this.stampFile, { force: true });
  }

  async remove(): Promise<void> {
    this.forgetSetup();
    if (this.isSandboxed) removeFolder(this.location.cwd);
    else await removeWorktree(projectOf(this.scope), this.gitStore, this.location.cwd);
  }

  async checkOut(commit: string, kept: string[]): Promise<void> {
    const { location, isSandboxed } = this;
    const project = projectOf(this.scope);
    if (isSandboxed) checkCanSandbox(project);
    // The release before left it as sparse as the user's checkout.
    if (isSparse(location.cwd)) await this.remove();
    try {
      if (isSandboxed) await prepareClone(project, location.cwd, commit);
      await git(location, ["checkout", "--quiet", "--force", "--no-recurse-submodules", "--detach", commit]);
      await cleanWorktree(location, [...kept, ...(this.stamp?.made ?? [])]);
    } catch (error) {
      if (isSandboxError(error)) throw error;
      // It is not there yet, or a landing that was killed has left it locked.
      await this.remove();
      if (isSandboxed) await addClone(project, location.cwd, commit);
      else await addWorktree(project, this.gitStore, location.cwd, commit);
    }
  }
}
