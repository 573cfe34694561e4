import { cpSync, existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MusterError } from "../../base/errors";
import { readInside, statInside } from "../../base/inside";
import { isFile, isFolder, realPath } from "../../base/paths";
import { randomToken } from "../../base/text";
import type { Project } from "../backend";
import { resolveCommit } from "../git";
import { copyCryptKeys } from "../git-crypt";
import { gitTarget } from "../git-target";
import { gitFoldersOf } from "../project";
import { git } from "../run";
import { withTempFolder } from "../scratch-index";
import { configForClone, readSettings } from "./config";

// A clone's `.git` is written as plain files. `git clone` would need several processes more, and would copy every branch,
// whose commits the project may later delete.

const ALTERNATES = "objects/info/alternates";
const SHARED_FILES = ["info/exclude", "info/attributes", "shallow", "hooks"];
const AS_PACKED_REFS = "--format=%(objectname) %(refname)";

export const commonFolderOf = (repo: string): string => gitFoldersOf(repo)?.common ?? repo;

const alternatesFor = (source: string): string => `${realPath(join(source, "objects"))}\n`;

/** The target as a clone knows it. `git rebase main` finds this, and no commit can be made on it. */
export const targetRef = (name: string): string => `refs/remotes/${name}`;

/** The repositories in which a git folder keeps its submodules, and theirs, by their paths in it. */
function modulesIn(source: string, folder = "modules"): string[] {
  if (!isFolder(join(source, folder))) return [];
  return readdirSync(join(source, folder)).flatMap((name) => {
    const path = join(folder, name);
    return isFile(join(source, path, "HEAD"))
      ? [path, ...modulesIn(source, join(path, "modules"))]
      : modulesIn(source, path);
  });
}

/** Points a clone at the project's objects, which may have moved. False if its `.git` is no longer a folder of its own. */
export function borrowObjects(repo: string, path: string): boolean {
  const source = commonFolderOf(repo);
  if (readInside(path, join(".git", ALTERNATES))?.toString() === alternatesFor(source)) return true;
  const point = (part: string): boolean => {
    const file = join(".git", part, ALTERNATES);
    if (!statInside(path, dirname(file))?.isDirectory()) return false;
    const draft = join(path, `${file}.${randomToken()}`);
    writeFileSync(draft, alternatesFor(join(source, part)), { flag: "wx" });
    renameSync(draft, join(path, file));
    return true;
  };
  for (const module of modulesIn(source)) point(module);
  return point("");
}

/** Comes before any other look into a clone's `.git`. */
export function checkClone({ repo }: Project, path: string): void {
  if (!borrowObjects(repo, path)) throw new MusterError("VcsError", `${path} has lost its .git`);
}

/** The project's refs that a build may ask for, as in `git describe`. Each line is an id and a name. */
export function sharedRefs({ repo, env, targetName }: Project): Promise<string> {
  const upstreams = targetName ? [`refs/remotes/*/${targetName}`] : [];
  return git({ cwd: repo, env }, ["for-each-ref", AS_PACKED_REFS, "refs/tags", ...upstreams]);
}

function copyIfThere(from: string, to: string, name: string): void {
  if (existsSync(join(from, name))) cpSync(join(from, name), join(to, name), { recursive: true });
}

/** Writes a git folder that has no objects of its own, and borrows those of `source`. */
function writeBorrower(source: string, to: string, own: { head: string; config: string; refs: string[] }): void {
  for (const name of ["objects/info", "refs/heads", "info"]) mkdirSync(join(to, name), { recursive: true });
  const files = {
    HEAD: `${own.head}\n`,
    config: own.config,
    "packed-refs": own.refs.flatMap((lines) => (lines ? `${lines}\n` : [])).join(""),
    [ALTERNATES]: alternatesFor(source),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(to, name), text);
  for (const name of SHARED_FILES) copyIfThere(source, to, name);
}

/** A submodule's remote may need a log-in, which the sandbox lacks. So it too borrows from the project's copy. */
async function borrowModule({ env }: Project, source: string, to: string): Promise<void> {
  const location = { cwd: source, env, overrides: { GIT_DIR: source, GIT_WORK_TREE: source } };
  const [head, settings, refs] = await Promise.all([
    resolveCommit(location, "HEAD"),
    readSettings(location),
    git(location, ["for-each-ref", AS_PACKED_REFS, "refs/tags", "refs/remotes"]),
  ]);
  if (head) writeBorrower(source, to, { head, config: configForClone(settings, false), refs: [refs] });
}

async function writeGitFolder(project: Project, top: string, commit: string, branch?: string): Promise<void> {
  const { repo, env, targetName } = project;
  const [settings, refs, tip] = await Promise.all([
    readSettings({ cwd: repo, env }),
    sharedRefs(project),
    targetName && gitTarget.tip(project, targetName),
  ]);
  const config = configForClone(settings, branch !== undefined);
  const [source, gitFolder] = [commonFolderOf(repo), join(top, ".git")];
  if (branch) {
    const ref = `refs/heads/${branch}`;
    writeBorrower(source, gitFolder, { head: `ref: ${ref}`, config, refs: [`${commit} ${ref}`, refs] });
    copyIfThere(gitFoldersOf(repo)?.own ?? repo, gitFolder, "info/sparse-checkout");
  } else writeBorrower(source, gitFolder, { head: commit, config, refs: [refs] });
  if (targetName && tip) {
    const file = join(gitFolder, targetRef(targetName));
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${tip}\n`);
  }
  for (const module of modulesIn(source)) await borrowModule(project, join(source, module), join(gitFolder, module));
  copyCryptKeys(repo, top);
}

/** Gives `path` a `.git` whose HEAD is at a commit, on a branch or detached. No file is checked out. */
export function makeGitFolder(project: Project, path: string, commit: string, branch?: string): Promise<void> {
  // An agent may be running in the folder, so all is written elsewhere and then moved in.
  return withTempFolder(project, async (draft) => {
    await writeGitFolder(project, draft, commit, branch);
    mkdirSync(path, { recursive: true });
    renameSync(join(draft, ".git"), join(path, ".git"));
  });
}
