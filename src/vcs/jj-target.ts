import { shellLine } from "../base/shell";
import { type Move, OWN_TARGETS, type Project, type Target } from "./backend";
import { droppedInJj } from "./dropped";
import { createBranch, headRef, resolveCommit, swapRef } from "./git";
import { overlapping } from "./git-edits";
import { askJj, exportRefs, importCommit, importRefs, isColocated, jj, jjGitStore, jjLog, symbol } from "./jj";
import { git } from "./run";
import { withVcsLock } from "./worktree";

async function tip(project: Project, name: string): Promise<string | undefined> {
  // jj keeps a bookmark's moves to itself until they are exported.
  await withVcsLock(project, () => exportRefs(project));
  return resolveCommit(jjGitStore(project), `refs/heads/${name}`);
}

/** The user's working copy, when it sits right on this commit with nothing on top. */
const userOn = (name: string, commit: string): string =>
  name.startsWith(OWN_TARGETS) ? "none()" : `(@ & ${commit}+) ~ (@+)- ~ merges()`;

async function follow(project: Project, name: string, from: string, to: string): Promise<void> {
  await importRefs(project);
  // The landing is done by now, so a failure to rebase the user's working copy is ignored.
  await askJj(project, ["rebase", `--revisions=${userOn(name, from)} ~ ::${to}`, `--destination=${to}`]);
}

const obstacle: Target["obstacle"] = async (project, name, from, _to, files) => {
  const paths = 'self.diff().files().map(|file| file.path()).join("\\0")';
  const edited = overlapping(await withVcsLock(project, () => jjLog(project, userOn(name, from), paths, [])), files);
  return edited.length > 0
    ? { files: edited, why: `it would overwrite the edits in the working copy at ${project.repo}` }
    : undefined;
};

export const jjTarget: Target = {
  async current(project) {
    if (isColocated(project)) await withVcsLock(project, () => importRefs(project));
    const template = 'local_bookmarks.map(|each| each.name()).join("\\n")';
    const [names = ""] = await jjLog(project, "heads(::@ & bookmarks())", template);
    const all = names.split("\n");
    return all.find((name) => ["main", "master", "trunk"].includes(name)) ?? (all[0] || undefined);
  },
  tip,
  create: (project, name, commit) =>
    withVcsLock(project, async () => {
      await createBranch(jjGitStore(project), name, commit);
      await importRefs(project);
    }),
  // An agent that amends a commit moves every bookmark on it, so the target never shares one with an agent.
  reusesCommits: false,
  dropped: droppedInJj,
  obstacle,
  move: async (project, name, from, to, files) =>
    (await obstacle(project, name, from, to, files)) ??
    withVcsLock<Move>(project, async () => {
      const [gitStore, ref] = [jjGitStore(project), `refs/heads/${name}`];
      await exportRefs(project);
      // If git's HEAD moved with the branch, jj would take the landed changes for ones that the user had undone.
      const isAttached = isColocated(project) && (await headRef(gitStore)) === ref;
      if (isAttached) await git(gitStore, ["update-ref", "--no-deref", "HEAD", "HEAD"]);
      if (!(await swapRef(gitStore, ref, from, to))) return "raced";
      await follow(project, name, from, to);
      return "moved";
    }),
  finishMove: (project, name, from, to) => withVcsLock(project, () => follow(project, name, from, to)),
  async adviseRebase(project, name, { base, tip, onto }) {
    await withVcsLock(project, () => importCommit(project, onto));
    const words =
      tip === base ? ["bookmark", "set", name, "--allow-backwards", "-r"] : ["rebase", "-r", `${base}..${tip}`, "-d"];
    return shellLine(["jj", ...words, onto]);
  },
  push: async (project, name) =>
    void (await jj(project, project.repo, ["git", "push", `--bookmark=exact:${symbol(name)}`])),
};
