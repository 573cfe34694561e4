import { splitLines } from "../base/text";
import { withoutSecrets } from "../forges/failure";
import { act } from "../journal/act";
import { type TaskText, taskForCheck, taskForMerge, taskForReview, taskForThread } from "../prompts/pull-tasks";
import { addTask } from "../tasks/edit";
import { idFromTitle } from "../tasks/fields";
import { setMerge } from "../tasks/merges";
import { findTask, lookUpTask } from "../tasks/task";
import { git } from "../vcs/run";
import { holdCommits } from "../workspaces/held-commits";
import type { PullRow } from "../workstreams/stored-pull";
import type { Link } from "./connect";
import { mergeMessage } from "./exchange";
import type { ItemRow } from "./items";
import type { Need } from "./rules/needs";

const MOST_FILES = 50;

/** `stem` is what the task's id is made from. */
async function draftTask({ scope, to }: Link, need: Need): Promise<TaskText & { stem: string; url: string }> {
  switch (need.kind) {
    case "check": {
      const { check, version } = need;
      return { ...taskForCheck(check, version, await check.read()), stem: `check ${check.name}`, url: check.url };
    }
    case "review":
      return { ...taskForReview(need.review), stem: `review ${need.review.author}`, url: need.review.url };
    case "thread": {
      const { author = "", url = "" } = need.comments.at(-1) ?? {};
      return { ...taskForThread(need.thread, need.comments), stem: `comment ${author}`, url };
    }
    case "merge": {
      const { from, version: commit, conflicts } = need;
      await holdCommits(scope, to.gitStore, [["base", commit]]);
      const paths = conflicts.slice(0, MOST_FILES).map((path) => `:(top,literal)${path}`);
      const args = ["log", "--max-count=20", "--no-show-signature", "--format=%s", `refs/heads/${to.name}..${commit}`];
      const subjects = splitLines(await git(to.gitStore, [...args, "--", ...paths]));
      return { ...taskForMerge(from, commit, conflicts, subjects), stem: `merge ${need.subject}`, url: "" };
    }
  }
}

/** Adds the task and records its need in one transaction, and gives its name. */
export async function addTaskFor(link: Link, pull: PullRow, need: Need): Promise<string> {
  const { scope } = link;
  const { kind, subject, version } = need;
  const { title, description, stem, url } = await draftTask(link, need);
  return act(scope, () => {
    const name = idFromTitle(`pr ${stem.slice(0, 40)}`, (id) => lookUpTask(scope, id) !== undefined);
    addTask(scope, name, { title, description: withoutSecrets(description.trimEnd(), scope.env) });
    const task = findTask(scope, name);
    if (kind === "merge") setMerge(scope, task, { commitId: version, message: mergeMessage(need.from, pull.branch) });
    scope.store.insert<ItemRow>("pull_items", { pullId: pull.id, kind, subject, version, taskId: task.id, url });
    return name;
  });
}
