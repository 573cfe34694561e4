import { readdirSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { tryOr } from "../base/errors";
import { isFile, isInside, realPath } from "../base/paths";
import { NO_FILE, type PlanRow } from "../tasks/stored-plan";
import type { Section } from "./plan";
import type { PlanFile } from "./read";

/** Where a plan came from, and what it says beside its tasks. */
export type Origin = Pick<PlanRow, "source" | "documents" | "context">;

/** What spec-kit, Kiro, OpenSpec and ralph call the documents that go with a list of tasks. */
const COMPANION =
  /^((spec|plan|design|requirements|bugfix|proposal|research|data-model|quickstart|prd)\.md|contracts|specs)$/i;

function companionsOf(path: string): string[] {
  const own = basename(path);
  // A folder of dated plans pairs `2025-03-01-search.md` with `2025-03-01-search-design.md`.
  const design = `${own.replace(/(-implementation)?(-plan)?\.\w+$/, "")}-design.md`;
  // A folder may let its files be read, and not be listed.
  return tryOr(() => readdirSync(dirname(path)), [])
    .filter((name) => name !== own && (name === design || COMPANION.test(name)))
    .sort()
    .map((name) => join(dirname(path), name));
}

function commonFolder(paths: string[]): string {
  let folder = dirname(paths[0] ?? "/");
  for (const path of paths) while (!isInside(path, folder)) folder = dirname(folder);
  return folder;
}

const joinSections = (sections: Section[]): string =>
  sections
    .filter(({ text }) => text.trim())
    .map(({ heading, text }) => (heading ? `## ${heading}\n${text.trim()}` : text.trim()))
    .join("\n\n");

/** A plan of several files is known by their folder. `repo` is the project's top, if there is one yet. */
export function originOf(files: PlanFile[], sections: Section[], cwd: string, repo: string | undefined): Origin {
  const paths = files
    .filter(({ name }) => name !== NO_FILE)
    .map(({ name }) => realPath(resolve(cwd, name)))
    .filter(isFile);
  const fromTop = (path: string): string => (repo && isInside(path, repo) ? relative(repo, path) || "." : path);
  const context = joinSections(sections);
  const [first] = paths;
  if (!first) return { source: NO_FILE, documents: "[]", context };
  if (paths.length > 1) return { source: fromTop(commonFolder(paths)), documents: "[]", context };
  return { source: fromTop(first), documents: JSON.stringify(companionsOf(first).map(fromTop)), context };
}
