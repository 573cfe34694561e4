import { constants, cpSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isFolder, isInside, isLink, realPath } from "../base/paths";
import { randomToken } from "../base/text";
import type { Backend, Checkout, Project } from "./backend";
import { asWorkTree, indexFileOf, listUntracked, repositoriesAmong } from "./foreign-tree";
import { changedFiles, commitTree, emptyTree, GIT_ADVICE, treeOf } from "./git";
import { git, type RepoLocation, withOverrides } from "./run";
import { withIndexCopy, writeWorkTree } from "./scratch-index";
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

type Contents = { tree: string; nested: string[] };

/** The tree of a folder's files. Those that `head` has count even when they are ignored. */
async function readFolder(
  project: Project,
  { path, base: head }: Pick<Checkout, "path" | "base">,
  leftOut: string[],
  index = indexFileOf(path),
): Promise<Contents> {
  if (!existsSync(path)) return { tree: await treeOf(gitStoreOf(project), head), nested: [] };
  const read = async (location: RepoLocation): Promise<Contents> => {
    await git(location, ["read-tree", "--reset", head]);
    const nested = repositoriesAmong(await listUntracked(location)).filter((each) => !leftOut.includes(each));
    return { tree: await writeWorkTree(location, head, [".jj", ...leftOut, ...nested]), nested };
  };
  return withIndexCopy(asWorkTree(gitStoreOf(project), path), index, read, true);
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
  const whole = { path: project.repo, base: await emptyTree(location) };
  const { tree } = await readFolder(project, whole, ours, index).finally(() => rmSync(index, { force: true }));
  const author = { name: "Muster", email: "muster@localhost", date: "2000-01-01T00:00:00Z" };
  const dated = withOverrides(location, { GIT_COMMITTER_DATE: author.date });
  return commitTree(dated, { tree, parents: [], message: "The project as it was copied", author });
}

export const copyBackend: Backend = {
  key: "none",
  noun: "plain copy",
  sharesHistory: false,
  copiesEverything: true,
  advice: GIT_ADVICE,
  gitStore: gitStoreOf,
  resolve: async (project, revision) => (revision === undefined ? recordProject(project) : undefined),
  async create({ repo, stateDir }, { path }) {
    const skipped = [join(repo, ".git"), join(repo, ".jj"), realPath(stateDir)];
    mkdirSync(path, { recursive: true });
    for (const name of readdirSync(repo))
      copyPath(join(repo, name), join(path, name), (each) => !skipped.includes(each));
  },
  async inspect(project, checkout, leftOut) {
    const { tree, nested } = await readFolder(project, checkout, leftOut);
    const changed = [...(await changedFiles(gitStoreOf(project), checkout.base, tree)), ...nested];
    return { head: checkout.base, changed, nested, otherTips: [], tree: async () => tree };
  },
  async reset(project, { path }, { files }, leftOut) {
    const indexed = withOverrides(asWorkTree(gitStoreOf(project), path), { GIT_INDEX_FILE: indexFileOf(path) });
    await git(indexed, ["read-tree", "--reset", "-u", files]);
    // No commit holds a repository inside the project, so its copy stays as it is.
    const { nested } = await readFolder(project, { path, base: files }, leftOut);
    await cleanWorktree(indexed, [...leftOut, ...nested]);
  },
  async remove(_project, { path }) {
    for (const each of [path, indexFileOf(path)]) rmSync(each, { recursive: true, force: true, maxRetries: 3 });
  },
};
