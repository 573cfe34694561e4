import { existsSync, rmSync, writeFileSync } from "node:fs";
import { parseJson, readText } from "../base/json";
import { removeFolder } from "../base/remove-folder";
import { type Site, workstreamPath } from "../context/context";
import { isSandboxError } from "../sandbox/sandbox";
import { checkCanSandbox } from "../vcs/backends";
import { addClone, prepareClone } from "../vcs/clone/clone-backend";
import { isSparse } from "../vcs/git-sparse";
import { type Place, placeOf } from "../vcs/place";
import { git, type RepoLocation } from "../vcs/run";
import { addWorktree, cleanWorktree, removeWorktree } from "../vcs/worktree";
import { projectOf } from "../workspaces/project-of";

/** What the last set-up there was for, and the files that it made. */
interface Stamp {
  inputs: string;
  made: string[];
}

/**
 * The working copy that the gate runs in, which is kept between landings so that its build caches are too. A sandboxed
 * gate has a clone of its own, so that nothing which it leaves is ever run by one that is not. So has one on a host.
 */
export class Scratch {
  readonly site: Site;
  readonly location: RepoLocation;
  private readonly gitStore: RepoLocation;
  private readonly place: Place;
  private readonly isClone: boolean;
  private readonly stampFile: string;

  constructor(site: Site, gitStore: RepoLocation, isSandboxed: boolean, isOnHost = false) {
    const path = workstreamPath(site, isSandboxed ? "landing-sandboxed" : "landing");
    this.site = site;
    this.place = { path, isSandboxed: Number(isSandboxed) };
    this.location = placeOf(projectOf(site), this.place);
    this.gitStore = gitStore;
    this.isClone = isSandboxed || isOnHost;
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
    if (this.isClone) removeFolder(this.location.cwd);
    else await removeWorktree(projectOf(this.site), this.gitStore, this.location.cwd);
  }

  async checkOut(commit: string, kept: string[]): Promise<void> {
    const { location, place, isClone } = this;
    const project = projectOf(this.site);
    if (place.isSandboxed) checkCanSandbox(project);
    // The release before left it as sparse as the user's checkout.
    if (isSparse(location.cwd)) await this.remove();
    try {
      if (isClone) await prepareClone(project, place, commit);
      await git(location, ["checkout", "--quiet", "--force", "--no-recurse-submodules", "--detach", commit]);
      await cleanWorktree(location, [...kept, ...(this.stamp?.made ?? [])]);
    } catch (error) {
      if (isSandboxError(error)) throw error;
      // It is not there yet, or a landing that was killed has left it locked.
      await this.remove();
      if (isClone) await addClone(project, place, commit);
      else await addWorktree(project, this.gitStore, location.cwd, commit);
    }
  }
}
