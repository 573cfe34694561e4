import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathInside, statInside } from "../base/inside";
import { isInside, realPath } from "../base/paths";
import type { Site } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import { disarmRepositories } from "../vcs/clone/disarm";
import { copyPath } from "../vcs/copy-backend";
import { gitFoldersOf } from "../vcs/project";
import { tryGit } from "../vcs/run";
import { packFolder, unpackFolder, withLuggage } from "./hosted/luggage";
import type { WorkspaceRow } from "./workspace";

/** A submodule's history lives in its parent's git folder, so the copy takes that along and stands alone. */
async function copyRepository(site: Site, workspace: WorkspaceRow, path: string, to: string): Promise<void> {
  const from = join(workspace.path, path);
  copyPath(from, to);
  const own = statInside(workspace.path, `${path}/.git`)?.isFile() && gitFoldersOf(from)?.own;
  // In a sandbox, a submodule's history can only be in the workspace, whatever its `.git` says.
  if (!own || (workspace.isSandboxed && !isInside(realPath(own), realPath(workspace.path)))) return;
  rmSync(join(to, ".git"));
  copyPath(realPath(own), join(to, ".git"));
  if (workspace.isSandboxed) return;
  const unset = ["config", "--file", join(to, ".git", "config"), "--unset", "core.worktree"];
  await tryGit({ cwd: site.stateDir, env: site.env }, unset);
}

/** What a workspace holds that no commit can. */
interface Unsaved {
  workspace: WorkspaceRow;
  nested: string[];
  files: string[];
}

async function copyHere(site: Site, { workspace, nested, files }: Unsaved, folder: string): Promise<void> {
  const { path } = workspace;
  const present = nested.filter((each) => statInside(path, each));
  if (present.length + files.length > 0) mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const each of present) await copyRepository(site, workspace, each, join(folder, each));
  for (const each of files.filter((file) => pathInside(path, file))) copyPath(join(path, each), join(folder, each));
}

export const unsavedErrand: Errand<Unsaved, void> = errand("pack unsaved", (site, unsaved: Unsaved, { back }) =>
  withLuggage(site, async (_, folder) => {
    await copyHere(site, unsaved, folder);
    await packFolder(folder, back);
  }),
);

/** Copies it to a folder of this machine. */
export async function copyUnsaved(site: Site, unsaved: Unsaved, folder: string): Promise<void> {
  const { host, isSandboxed } = unsaved.workspace;
  if (host === null) await copyHere(site, unsaved, folder);
  else if (unsaved.nested.length + unsaved.files.length > 0)
    await withLuggage(site, async (back) => {
      await unsavedErrand(site, host, unsaved, { back });
      await unpackFolder(back, folder);
    });
  if (isSandboxed || host !== null) disarmRepositories(folder);
}
