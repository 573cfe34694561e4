import { constants, cpSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isFolder, isInside, isLink, realPath } from "../base/paths";
import { randomToken } from "../base/text";
import type { Backend, Project } from "./backend";
import { asWorkTree, indexFileOf, inspectFolder, readFolder } from "./foreign-tree";
import { commitTree } from "./git";
import { git, type RepoLocation } from "./run";
import { cleanWorktree, withVcsLock } from "./worktree";

// A plain copy has no history of its own, so its diffs and rescues live in a private repository in the state folder.

const folderOf = ({ stateDir }: Project): string => join(stateDir, "copies.git");

const gitStoreOf = (project: Project): RepoLocation => ({
  cwd: project.stateDir,
  env: project.env,
  overrides: { GIT_DIR: folderOf(project) },
});

/** Copies a file or a folder with its links and modes, sharing blocks where the file system can. */
export function copyPath(from: string, to: string, filter?: (path: string) => boolean): void {
  cpSync(from, to, {
    recursive: true,
    verbatimSymlinks: true,
    preserveTimestamps: true,
    mode: constants.COPYFILE_FICLONE,
    filter(source, destination) {
      if (filter && !filter(source)) return false;
      // Node will neither put a link in a file's place nor copy one over its twin, and it may write through one.
      if (isLink(destination) || (isLink(source) && !isFolder(destination))) rmSync(destination, { force: true });
      return true;
    },
  });
}

/** A commit of the project's files as they are now. Its date is fixed, so the same files give the same commit. */
async function recordProject(project: Project): Promise<string> {
  const location = gitStoreOf(project);
  // The folder alone proves nothing: another process may be making it, or have been killed half-way.
  const readyMark = join(folderOf(project), "muster-ready");
  if (!existsSync(readyMark)) {
    await withVcsLock(project, () => git(location, ["init", "--quiet", "--bare"]));
    writeFileSync(readyMark, "");
  }
  const index = join(folderOf(project), `index-${randomToken()}`);
  const state = realPath(project.stateDir);
  const ours = isInside(state, project.repo) ? [state.slice(project.repo.length + 1)] : [];
  const { tree } = await readFolder(
    location,
    project.repo,
    index,
    await git(location, ["mktree"], { input: "" }),
    ours,
  ).finally(() => rmSync(index, { force: true }));
  const author = { name: "Muster", email: "muster@localhost", date: "2000-01-01T00:00:00Z" };
  const dated = { ...location, overrides: { ...location.overrides, GIT_COMMITTER_DATE: author.date } };
  return commitTree(dated, { tree, parents: [], message: "The project as it was copied", author });
}

export const copyBackend: Backend = {
  key: "none",
  noun: "plain copy",
  sharesHistory: false,
  copiesEverything: true,
  gitStore: gitStoreOf,
  resolve: async (project, revision) => (revision === undefined ? recordProject(project) : undefined),
  async create({ repo, stateDir }, { path }) {
    const skipped = [join(repo, ".git"), join(repo, ".jj"), realPath(stateDir)];
    mkdirSync(path, { recursive: true });
    for (const name of readdirSync(repo))
      copyPath(join(repo, name), join(path, name), (each) => !skipped.includes(each));
  },
  inspect: (project, { path, base }, leftOut) => inspectFolder(gitStoreOf(project), path, base, leftOut),
  async reset(project, { path }, { files }, leftOut) {
    const location = asWorkTree(gitStoreOf(project), path);
    const indexed = { ...location, overrides: { ...location.overrides, GIT_INDEX_FILE: indexFileOf(path) } };
    await git(indexed, ["read-tree", "--reset", "-u", files]);
    // No commit holds a repository inside the project, so its copy stays as it is.
    await cleanWorktree(indexed, [
      ...leftOut,
      ...(await inspectFolder(gitStoreOf(project), path, files, leftOut)).nested,
    ]);
  },
  async remove(_project, { path }) {
    for (const each of [path, indexFileOf(path)]) rmSync(each, { recursive: true, force: true, maxRetries: 3 });
  },
};
