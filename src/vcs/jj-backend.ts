import { existsSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Backend, Checkout, Inspection, Project } from "./backend";
import { indexOf, inspectFolder } from "./foreign-tree";
import { commitTree, listCommits, setRef } from "./git";
import { importRefs, introduce, jj, jjLog, jjStore, symbol, tryJj, UNTOUCHED } from "./jj";
import { jjTarget } from "./jj-target";
import { oneAtATime } from "./worktree";

const ROOT = /^0+$/;

/**
 * The commit that a workspace's files grew from. Once another workspace has rewritten it the workspace is stale, and
 * only the operation that it last saw still has that commit.
 */
async function workingCommit(project: Project, { path, branch }: Checkout): Promise<string | undefined> {
  if (!existsSync(join(path, ".jj"))) return (await jjLog(project, `${symbol(branch)}@`, "commit_id"))[0];
  const state = await jj(project, path, [UNTOUCHED, "debug", "working-copy"]);
  const operation = /OperationId\("(\w+)"\)/.exec(state)?.[1];
  return (await jjLog(project, "@", "commit_id", path, [operation ? `--at-operation=${operation}` : UNTOUCHED]))[0];
}

/** jj itself is never asked for a snapshot, which would change the workspace, and would skip large files. */
async function inspect(project: Project, checkout: Checkout, leftOut: string[]): Promise<Inspection> {
  const store = jjStore(project);
  const id = await workingCommit(project, checkout);
  const [working] = id ? await listCommits(store, ["--max-count=1", id]) : [];
  const [parent = checkout.base, ...merged] = working?.parents ?? [];
  const inspection = await inspectFolder(
    store,
    checkout.path,
    existsSync(checkout.path) ? parent : (id ?? parent),
    leftOut,
  );
  const tree = await inspection.tree();
  if (
    !working ||
    !existsSync(checkout.path) ||
    !(merged.length > 0 || (working.message.trim() && inspection.changed.length > 0))
  )
    return inspection;
  // A change that has a description is a commit to the agent, though it is still the one being edited.
  const dated = { ...store, overrides: { ...store.overrides, GIT_COMMITTER_DATE: working.author.date } };
  return {
    ...inspection,
    head: await commitTree(dated, { ...working, tree, message: working.message || "Merge" }),
    changed: inspection.nested,
  };
}

/** The commits that only this workspace leads to. */
async function ownCommits(project: Project, { branch, base }: Checkout): Promise<string[]> {
  const own = `${symbol(branch)}@`;
  const others = `(visible_heads() | working_copies()) ~ ${own} | bookmarks() | remote_bookmarks() | tags() | present(${base})`;
  return jjLog(project, `(::${own} ~ ::(${others})) & mutable()`, "commit_id");
}

/** Their work has been saved, and would otherwise pile up in the user's log. */
async function abandon(project: Project, commits: string[], keptHead?: string): Promise<void> {
  const unused = `(${commits.join("|")}) ~ ::(working_copies() | bookmarks()${keptHead ? ` | ${keptHead}` : ""})`;
  if (commits.length > 0) await tryJj(project, project.repo, [UNTOUCHED, "abandon", unused]);
}

export const jjBackend: Backend = {
  key: "jj",
  store: jjStore,
  async resolve(project, revision = "@-") {
    const found = await jjLog(project, revision, "commit_id");
    return found.length === 1 && !ROOT.test(found[0] ?? "") ? found[0] : undefined;
  },
  create: (project, { path, branch, base }) =>
    oneAtATime(project, async () => {
      mkdirSync(dirname(path), { recursive: true });
      await introduce(project, base);
      await jj(project, project.repo, [
        "workspace",
        "add",
        `--name=${branch}`,
        `--revision=${base}`,
        "--sparse-patterns=full",
        path,
      ]);
    }),
  inspect,
  reset: (project, checkout, { head, files }, leftOut) =>
    oneAtATime(project, async () => {
      const { path } = checkout;
      // What mu put there stays untracked, and so stays.
      const tracked = leftOut.reduce((set, each) => `${set} ~ root:${symbol(each)}`, "all()");
      const inWorkspace = (...args: string[]): Promise<string> =>
        jj(project, path, [
          "--config=snapshot.max-new-file-size=0",
          `--config=snapshot.auto-track=${JSON.stringify(tracked)}`,
          ...args,
        ]);
      // Only a stale workspace is brought up to date, since that forks the operation log.
      await inWorkspace("log", "--limit=0").catch(() => inWorkspace("workspace", "update-stale"));
      await introduce(project, files);
      // The snapshot may have rewritten the old commits, so they are found after it.
      const old = await ownCommits(project, checkout);
      await inWorkspace("new", head);
      if (files !== head) await inWorkspace("restore", `--from=${files}`);
      await abandon(project, files === head ? old : [...old, files], head);
    }),
  remove: (project, checkout, keepAt) =>
    oneAtATime(project, async () => {
      for (const each of [checkout.path, indexOf(checkout.path)])
        rmSync(each, { recursive: true, force: true, maxRetries: 3 });
      if (!existsSync(project.repo)) return;
      const old = await ownCommits(project, checkout);
      await tryJj(project, project.repo, [UNTOUCHED, "workspace", "forget", checkout.branch]);
      if (keepAt) {
        await setRef(jjStore(project), `refs/heads/${checkout.branch}`, keepAt);
        await importRefs(project);
      }
      await abandon(project, old);
    }),
  target: jjTarget,
};
