import { createHash } from "node:crypto";
import { closeSync, createReadStream, existsSync, mkdirSync, openSync, readdirSync, renameSync, rmSync } from "node:fs";
import { copyFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { statInside } from "../../base/inside";
import { randomToken, splitLines } from "../../base/text";
import type { Project } from "../backend";
import { git, type RepoLocation } from "../run";
import { withTempFolder } from "../scratch-index";
import { commonFolderOf } from "./git-folder";

// Only bytes leave a clone: a confined git packs its objects, and the project's git checks each as it takes them in.

const lines = (items: string[]): string => items.map((item) => `${item}\n`).join("");

/** Those of the objects that the project has. */
export async function presentIn(gitStore: RepoLocation, ids: string[]): Promise<string[]> {
  const options = { input: lines(ids), env: { GIT_NO_LAZY_FETCH: "1" } };
  const answers = splitLines(await git(gitStore, ["cat-file", "--batch-check=%(objectname)"], options));
  return answers.filter((answer) => !answer.includes(" "));
}

export async function withFile(
  path: string,
  flags: string,
  work: (descriptor: number) => Promise<unknown>,
): Promise<void> {
  const descriptor = openSync(path, flags);
  await work(descriptor).finally(() => closeSync(descriptor));
}

async function sha256Of(file: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(file)) hash.update(chunk);
  return hash.digest("hex");
}

/** LFS keeps a file's content outside git's objects, under its hash. */
async function fetchLargeFiles(repo: string, clone: string): Promise<void> {
  const top = ".git/lfs/objects";
  const namesIn = (folder: string): string[] =>
    statInside(clone, folder)?.isDirectory() ? readdirSync(join(clone, folder)).map((name) => `${folder}/${name}`) : [];
  for (const file of namesIn(top).flatMap(namesIn).flatMap(namesIn)) {
    const [, first, second] = /\/([\da-f]{2})\/([\da-f]{2})\/\1\2[\da-f]{60}$/.exec(file) ?? [];
    const id = file.slice(-64);
    const kept = first && second && join(commonFolderOf(repo), "lfs", "objects", first, second, id);
    if (!kept || existsSync(kept) || !statInside(clone, file)?.isFile()) continue;
    const draft = `${kept}.${randomToken()}`;
    mkdirSync(dirname(kept), { recursive: true });
    await copyFile(join(clone, file), draft);
    if ((await sha256Of(draft)) === id) renameSync(draft, kept);
    else rmSync(draft);
  }
}

/** Brings commits or trees from a clone into the project, and moves no ref. `bases` only shorten the search. */
export async function fetchObjects(
  { repo, env }: Project,
  clone: RepoLocation,
  wanted: string[],
  bases: string[],
): Promise<void> {
  const gitStore = { cwd: repo, env };
  if (wanted.every((id) => bases.includes(id))) return;
  const present = await presentIn(gitStore, [...wanted, ...bases]);
  const missing = wanted.filter((id) => !present.includes(id));
  if (missing.length === 0) return;
  await fetchLargeFiles(repo, clone.cwd);
  const input = lines([...missing, ...present.flatMap((id) => [`^${id}`, `^${id}^{tree}`])]);
  await withTempFolder(clone, async (folder) => {
    const pack = join(folder, "pack");
    const args = ["pack-objects", "--quiet", "--revs", "--local", "--window=0", "--stdout"];
    await withFile(pack, "w", (output) => git(clone, args, { input, output }));
    // With `--strict` an object is written only after all that it refers to, so one that is present is whole.
    await withFile(pack, "r", (from) => git(gitStore, ["unpack-objects", "-q", "--strict"], { input: from }));
  });
}

/** A partial clone fetches a file's content when it is first needed, by a log-in that the sandbox does not have. */
export async function fetchMissingFiles({ repo, env }: Project, commit: string): Promise<void> {
  const packs = join(commonFolderOf(repo), "objects", "pack");
  if (!existsSync(packs) || !readdirSync(packs).some((name) => name.endsWith(".promisor"))) return;
  const gitStore = { cwd: repo, env };
  const listing = await git(gitStore, ["rev-list", "--objects", "--missing=print", `${commit}^{tree}`]);
  if (!/^\?/m.test(listing)) return;
  // git fetches in one batch all that a diff needs.
  const empty = await git(gitStore, ["mktree"], { input: "" });
  await git(gitStore, ["diff-tree", "-r", "--shortstat", empty, commit]);
}
