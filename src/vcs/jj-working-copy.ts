import {
  copyFileSync,
  linkSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { codeOf } from "../base/errors";
import { isFolder, realPath } from "../base/paths";
import type { Project } from "./backend";
import { copyPath } from "./copy-backend";
import { jj, UNTOUCHED } from "./jj";
import { jjStoreOf } from "./project";

// Only jj knows what its settings and sparse patterns make of a folder. But a snapshot in the workspace itself would track
// whatever lies there at that moment, rewrite the agent's commit, and be refused once the workspace is stale. So jj takes
// it in a mirror: links to the same files, a copy of the working copy's state, and an operation log that leads nowhere.

const SHARED = ["store", "op_store", "index", "submodule_store"];

/** With fixed times, the same files give the same commit and operation, so that looking again leaves no more garbage. */
const SETTINGS = [
  "fsmonitor.backend=none",
  "signing.behavior=drop",
  'revset-aliases."immutable_heads()"="none()"',
  'debug.commit-timestamp="2000-01-01T00:00:00Z"',
  'debug.operation-timestamp="2000-01-01T00:00:00Z"',
].map((setting) => `--config=${setting}`);

function mirrorState(project: Project, workspace: string, mirror: string, operation: string): void {
  const repo = jjStoreOf(workspace)?.repo ?? join(project.repo, ".jj", "repo");
  const ownRepo = join(mirror, ".jj", "repo");
  mkdirSync(join(ownRepo, "op_heads", "heads"), { recursive: true });
  for (const name of SHARED) symlinkSync(join(repo, name), join(ownRepo, name));
  copyFileSync(join(repo, "op_heads", "type"), join(ownRepo, "op_heads", "type"));
  writeFileSync(join(ownRepo, "op_heads", "heads", operation), "");

  const [state, ownState] = [join(workspace, ".jj", "working_copy"), join(mirror, ".jj", "working_copy")];
  const writtenAt = statSync(join(state, "tree_state")).mtimeMs / 1000;
  mkdirSync(ownState);
  for (const name of ["type", "checkout", "tree_state"]) copyFileSync(join(state, name), join(ownState, name));
  // jj trusts a file's recorded time only when its state is newer than that.
  utimesSync(join(ownState, "tree_state"), writtenAt - 1, writtenAt - 1);
}

function mirrorFile(from: string, to: string): void {
  const stats = lstatSync(from, { throwIfNoEntry: false });
  if (stats?.isSymbolicLink()) symlinkSync(readlinkSync(from), to);
  if (!stats?.isFile()) return;
  try {
    linkSync(from, to);
  } catch (error) {
    // The agent has just deleted it, or else the file system has no hard links.
    if (codeOf(error) !== "ENOENT") copyPath(from, to);
  }
}

function mirrorFiles(workspace: string, mirror: string, files: string[]): void {
  const root = realPath(workspace);
  const isReal = new Map<string, boolean>();
  for (const file of files) {
    const folder = dirname(file);
    if (!isReal.has(folder)) {
      // A tracked file's folder may have become a file, or a link that leads out of the mirror.
      const path = join(root, folder);
      const isThere = isFolder(path) && realPath(path) === path;
      isReal.set(folder, isThere);
      if (isThere) mkdirSync(join(mirror, folder), { recursive: true });
    }
    if (isReal.get(folder)) mirrorFile(join(root, file), join(mirror, file));
  }
}

export interface JjWorkingCopy {
  /** jj's commit of the working copy. No operation of the repository has it. */
  commit: string;
  /** Its sparse patterns, where "." is everything. */
  patterns: string[];
}

/** What jj would make of these files of a workspace, from the operation that the workspace last saw. */
export async function readJjWorkingCopy(
  project: Project,
  workspace: string,
  operation: string,
  files: string[],
): Promise<JjWorkingCopy> {
  const mirror = mkdtempSync(join(workspace, ".jj", "muster-"));
  try {
    mirrorState(project, workspace, mirror, operation);
    mirrorFiles(workspace, mirror, files);
    // The repository's and the workspace's settings belong to their paths, so the mirror is given them as the user's.
    const config = join(mirror, ".jj", "settings.toml");
    writeFileSync(config, await jj(project, workspace, [UNTOUCHED, "config", "list"]));
    const inMirror = (...args: string[]): Promise<string> =>
      jj({ ...project, env: { ...project.env, JJ_CONFIG: config } }, mirror, [...SETTINGS, ...args]);
    const commit = await inMirror("log", "--no-graph", "--revisions=@", "--template=commit_id");
    return { commit, patterns: (await inMirror(UNTOUCHED, "sparse", "list")).split("\n").filter(Boolean) };
  } finally {
    rmSync(mirror, { recursive: true, force: true });
  }
}
