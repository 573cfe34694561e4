import { posix } from "node:path";
import { tryOr } from "../base/errors";
import { listSome, oneLine } from "../base/text";
import type { Workstream } from "../context/context";
import type { Flag } from "../tasks/reviews";
import type { SubmissionRow } from "../tasks/submissions";
import { type Change, isDeleted } from "../vcs/changes";
import { splitZ } from "../vcs/git";
import { git, type RepoLocation } from "../vcs/run";
import type { Work } from "../workspaces/work-base";

// A gate can be made to pass by deleting what fails it, or by changing what it runs. Each close asks, so git is called
// only when a submission's paths give cause.

const TEST_FILE =
  /(^|\/)([Tt]ests?|specs?|__tests__|e2e)\/|(^|[/._-])(tests?|spec)\.\w+$|(^|\/)test[_-][^/]*$|\w(Tests?|Spec)\.\w+$/;
const SCRIPT_FILE = /\.(sh|bash|zsh|py|rb|pl|[cm]?[jt]s|mk)$/;
const INTERPRETER = /^((ba|z|da)?sh|python[\d.]*|node|ruby|perl|source|\.)$/;
const PACKAGE_MANAGER = /^(npm|pnpm|yarn|bun)$/;
/** The files that a program takes its commands from, without their being named. */
const RECIPES = new Map([
  ["make", ["Makefile", "makefile", "GNUmakefile"]],
  ["just", ["justfile", "Justfile"]],
]);

export const isTestFile = (path: string): boolean => TEST_FILE.test(path);

/** Roughly, which is enough to find the names in a command, even inside `sh -c '…'`. */
const wordsIn = (command: string): string[] => command.split(/[\s;&|()<>'"`=]+/).filter(Boolean);

/** A test that has moved and is still a test is not gone. */
async function findDeletedTests(gitStore: RepoLocation, work: Work, changes: Change[]): Promise<string[]> {
  const deleted = changes.filter((change) => isDeleted(change) && isTestFile(change.path)).map(({ path }) => path);
  if (deleted.length === 0) return [];
  const flags = ["-r", "--find-renames", "--diff-filter=R", "--name-status", "-z"];
  const renames = splitZ(await git(gitStore, ["diff-tree", ...flags, work.base, work.commit]));
  const moved = new Set(renames.filter((_, index) => index % 3 === 1 && isTestFile(renames[index + 1] ?? "")));
  return deleted.filter((path) => !moved.has(path));
}

async function scriptsIn(gitStore: RepoLocation, blob: string): Promise<Map<string, string>> {
  const text = /^0+$/.test(blob) ? "" : await git(gitStore, ["cat-file", "blob", blob]);
  const scripts = tryOr(() => Object.entries(JSON.parse(text).scripts), []);
  return new Map(scripts.map(([name, command]) => [name, String(command)]));
}

/** Whether a package.json changes a script that the words name, or one that such a script runs. */
async function changesPackageScript(gitStore: RepoLocation, change: Change, words: string[]): Promise<boolean> {
  const [before, after] = await Promise.all([scriptsIn(gitStore, change.oldId), scriptsIn(gitStore, change.newId)]);
  const named = new Set(words);
  for (const name of named) {
    if (!before.has(name)) continue;
    for (const next of [`pre${name}`, `post${name}`, ...wordsIn(before.get(name) ?? "")]) named.add(next);
  }
  return [...named].some((name) => before.get(name) !== after.get(name));
}

async function findGateScripts(
  { gate, dir }: Pick<Workstream, "gate" | "dir">,
  gitStore: RepoLocation,
  changes: Change[],
): Promise<string[]> {
  const words = wordsIn(gate ?? "");
  const entered = words.filter((_, index) => /^(cd|-C|--prefix)$/.test(words[index - 1] ?? ""));
  const folders = [".", ...entered].map((folder) => posix.join(dir ?? ".", folder));
  const pathsOf = (names: string[]): Set<string> =>
    new Set(folders.flatMap((folder) => names.map((name) => posix.join(folder, name))));
  const named = pathsOf(words);
  const run = pathsOf([
    ...words.filter((word, index) => SCRIPT_FILE.test(word) || INTERPRETER.test(words[index - 1] ?? "")),
    ...words.flatMap((word) => RECIPES.get(word) ?? []),
  ]);
  const manifests = pathsOf(words.some((word) => PACKAGE_MANAGER.test(word)) ? ["package.json"] : []);
  const found: string[] = [];
  for (const change of changes) {
    const { path, oldMode, newMode } = change;
    const isScript = run.has(path) || (named.has(path) && [oldMode, newMode].includes("100755"));
    if (isScript || (manifests.has(path) && (await changesPackageScript(gitStore, change, words)))) found.push(path);
  }
  return found;
}

const flagsFor = (kind: Flag["kind"], words: string, paths: string[]): Flag[] =>
  paths.length > 0 ? [{ kind, paths, message: `${words}: ${oneLine(listSome(paths, 5))}` }] : [];

/** What a submission of this work records of it for its review. */
export async function examineWork(
  workstream: Pick<Workstream, "gate" | "dir">,
  gitStore: RepoLocation,
  work: Work,
  changes: Change[],
): Promise<Pick<SubmissionRow, "paths" | "flags">> {
  const flags = [
    ...flagsFor("deletes_tests", "deletes tests", await findDeletedTests(gitStore, work, changes)),
    ...flagsFor("changes_gate", "changes what the gate runs", await findGateScripts(workstream, gitStore, changes)),
  ];
  return { paths: JSON.stringify(changes.map(({ path }) => path)), flags: JSON.stringify(flags) };
}
