import { join } from "node:path";
import { type MusterError, type NextStep, step, usageError } from "../../base/errors";
import { isFolder } from "../../base/paths";
import type { Site } from "../../context/context";
import { GIT_ADVICE } from "../../vcs/git";
import { gitFoldersOf } from "../../vcs/project";
import { askGit } from "../../vcs/run";
import { storeOf } from "./host-store";

const refusal = ({ workstream }: Site, why: string, ...fixes: NextStep[]): MusterError =>
  usageError(`${workstream.repo} cannot be used on a host, because ${why}`, ...fixes);

export function checkHasGit(site: Site): void {
  const { repo } = site.workstream;
  if (gitFoldersOf(repo)) return;
  throw isFolder(join(repo, ".jj"))
    ? refusal(
        site,
        "a host gets its work through git, and this jj repository has no .git",
        step("give it one", "jj git colocation enable"),
      )
    : refusal(site, "it has no history to send", step("make it a repository", `git init && ${GIT_ADVICE.firstCommit}`));
}

/** Throws unless the project, as it is at this commit, can be worked on or gated on a host. */
export async function checkCanHost(site: Site, commit: string): Promise<void> {
  checkHasGit(site);
  const search = ["grep", "-hE", "^[^#]*filter=(lfs|git-crypt)", commit, "--", ":(glob)**/.gitattributes"];
  const filter = /filter=(lfs|git-crypt)/.exec((await askGit(storeOf(site), search)).stdout)?.[1];
  if (filter === "lfs")
    throw refusal(site, "Git LFS keeps its files' contents outside the history, and mu carries only the history");
  if (filter) throw refusal(site, "mu does not copy git-crypt's keys to another machine");
}
