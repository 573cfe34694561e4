import { existsSync, mkdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { type Backend, type Checkout, type Project, SCAFFOLD_EMAIL } from "./backend";
import { indexFileOf } from "./foreign-tree";
import { setRef } from "./git";
import { askJj, importCommit, importRefs, jj, jjGitStore, jjLog, symbol, UNTOUCHED } from "./jj";
import { inspectJj } from "./jj-inspect";
import { jjTarget } from "./jj-target";
import { withVcsLock } from "./worktree";

const ROOT = /^0+$/;

/** The commits that only this workspace leads to. */
async function ownCommits(project: Project, { branch, base }: Checkout): Promise<string[]> {
  const own = `${symbol(branch)}@`;
  const scaffold = `(present(${base}) & author_email(exact:${symbol(SCAFFOLD_EMAIL)}))`;
  const start = `(present(${base}) ~ ${scaffold}) | ${scaffold}-`;
  const others = `(visible_heads() | working_copies()) ~ ${own} | bookmarks() | remote_bookmarks() | tags() | ${start}`;
  return jjLog(project, `(::${own} ~ ::(${others})) & mutable()`, "commit_id");
}

/** Their work has been saved, and would otherwise pile up in the user's log. */
async function abandon(project: Project, commits: string[], keptHead?: string): Promise<void> {
  const unused = `(${commits.join("|")}) ~ ::(working_copies() | bookmarks()${keptHead ? ` | ${keptHead}` : ""})`;
  if (commits.length > 0) await askJj(project, [UNTOUCHED, "abandon", unused]);
}

const forget = (project: Project, { branch }: Checkout): Promise<unknown> =>
  askJj(project, [UNTOUCHED, "workspace", "forget", branch]);

export const jjBackend: Backend = {
  key: "jj",
  noun: "jj workspace",
  sharesHistory: true,
  copiesEverything: false,
  tracksByItself: true,
  advice: {
    firstCommit: "jj commit -m 'First commit'",
    firstTarget: "jj bookmark create main -r @-",
    rebaseOnto: "jj rebase -d",
  },
  gitStore: jjGitStore,
  async resolve(project, revision = "@-") {
    const found = await jjLog(project, revision, "commit_id");
    return found.length === 1 && !ROOT.test(found[0] ?? "") ? found[0] : undefined;
  },
  create: (project, { path, branch, base }) =>
    withVcsLock(project, async () => {
      mkdirSync(dirname(path), { recursive: true });
      await importCommit(project, base);
      const flags = [`--name=${branch}`, `--revision=${base}`, "--sparse-patterns=full"];
      await jj(project, project.repo, ["workspace", "add", ...flags, path]);
    }),
  inspect: inspectJj,
  reset: (project, checkout, { head, files }, leftOut) =>
    withVcsLock(project, async () => {
      const { path } = checkout;
      // What mu put there stays untracked, and so stays, as does all that jj's own settings leave alone.
      const setting = await jj(project, path, [UNTOUCHED, "config", "get", "snapshot.auto-track"]);
      const tracked = leftOut.reduce((set, each) => `${set} ~ root:${symbol(each)}`, `(${setting})`);
      const inWorkspace = (...args: string[]): Promise<string> =>
        jj(project, path, [`--config=snapshot.auto-track=${JSON.stringify(tracked)}`, ...args]);
      // Only a stale workspace is brought up to date, since that forks the operation log.
      await inWorkspace("log", "--limit=0").catch(() => inWorkspace("workspace", "update-stale"));
      await importCommit(project, files);
      // The snapshot may have rewritten the old commits, so they are found after it.
      const old = await ownCommits(project, checkout);
      await inWorkspace("new", head);
      if (files !== head) await inWorkspace("restore", `--from=${files}`);
      await abandon(project, files === head ? old : [...old, files], head);
    }),
  remove: (project, checkout, keepAt) =>
    withVcsLock(project, async () => {
      for (const each of [checkout.path, indexFileOf(checkout.path)])
        rmSync(each, { recursive: true, force: true, maxRetries: 3 });
      if (!existsSync(project.repo)) return;
      const old = await ownCommits(project, checkout);
      await forget(project, checkout);
      if (keepAt) {
        await setRef(jjGitStore(project), `refs/heads/${checkout.branch}`, keepAt);
        await importRefs(project);
      }
      await abandon(project, old);
    }),
  disown: (project, checkout) => forget(project, checkout).then(() => false),
  target: jjTarget,
};
