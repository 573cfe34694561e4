import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { inTurn } from "../../base/in-turn";
import { removeFolder } from "../../base/remove-folder";
import { replaceFile } from "../../base/replace-file";
import type { Site } from "../../context/context";
import { type Errand, errand } from "../../hosts/errand";
import { presentIn } from "../../vcs/clone/fetch";
import { readPack } from "../../vcs/packs";
import { gitFoldersOf } from "../../vcs/project";
import { git, type RepoLocation } from "../../vcs/run";
import { unpackFolder } from "./luggage";

// A host has a stand-in for the project: a repository with no files of its own but the ignored ones that are to be copied.
// It has the objects that mu has fed it, and the clones there borrow those. It never drops one.

export interface Feed {
  /** What the pack counts on being there. */
  known: string[];
  /** Lines of an id and a ref's name. */
  refs: string[];
  /** The texts of its git folder's files, by their paths. */
  files?: Record<string, string>;
}

export const storeOf = ({ workstream, env }: Site): RepoLocation => ({ cwd: workstream.repo, env });

function writeGitFiles({ workstream }: Site, files: Record<string, string>): void {
  const gitFolder = join(workstream.repo, ".git");
  for (const name of ["objects/pack", "refs", "info"]) mkdirSync(join(gitFolder, name), { recursive: true });
  for (const [name, text] of Object.entries({ ...files, HEAD: "ref: refs/heads/muster-has-no-checkout-here\n" }))
    replaceFile(join(gitFolder, name), text);
}

/** Gives false, having done nothing, if the store is not as the caller remembers it. */
export const feedErrand: Errand<Feed, boolean> = errand("feed", (site, { known, refs, files }: Feed, { there = "" }) =>
  inTurn(site.workstream.repo, async () => {
    const gitStore = storeOf(site);
    if (known.length > 0 && !gitFoldersOf(gitStore.cwd)) return false;
    if (files) writeGitFiles(site, files);
    if (known.length > 0 && (await presentIn(gitStore, known)).length < known.length) return false;
    await readPack(gitStore, there, { isTrusted: true });
    const input = refs.map((line) => line.replace(/^(\w+) (.*)$/, "update $2 $1\n")).join("");
    if (input) await git(gitStore, ["update-ref", "--stdin"], { input });
    return true;
  }),
);

/** Puts these paths of the stand-in in place of what it had there. */
export const copiesErrand: Errand<string[], void> = errand("take copies", (site, paths: string[], { there }) =>
  inTurn(site.workstream.repo, async () => {
    for (const path of paths) removeFolder(join(site.workstream.repo, path));
    await unpackFolder(there, site.workstream.repo);
  }),
);
