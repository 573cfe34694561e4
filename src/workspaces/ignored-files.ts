import { existsSync, readdirSync, readFileSync, rmSync, type Stats, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { statInside } from "../base/inside";
import { parseJson } from "../base/json";
import { isFolder } from "../base/paths";
import { listSome } from "../base/text";
import type { Site } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import { asWorkTree } from "../vcs/foreign-tree";
import { filesIn, splitZ } from "../vcs/git";
import { placeOf } from "../vcs/place";
import { git } from "../vcs/run";
import { withIndexCopy } from "../vcs/scratch-index";
import { givenListOf } from "./given-list";
import { projectOf } from "./project-of";
import { backendOf, carriedIn, gitStoreOf, type WorkspaceRow } from "./workspace";

// No commit holds an ignored file, yet a few are an agent's work: notes, a local setting, a small database. Most are a
// tool's, which makes them again at will, and saving those would bury the real rescues.

const MIB = 1024 * 1024;
const MOST_BYTES_IN_FILE = MIB;
const MOST_BYTES = 10 * MIB;
const MOST_FILES_IN_FOLDER = 100;

const TOOLS_FOLDERS = new Set(
  `.git .jj node_modules bower_components vendor venv .venv .tox .nox .eggs .bundle .yarn .pnpm-store Pods deps
  dist build out target obj _build .build dist-newstyle DerivedData zig-out CMakeFiles .gradle .dart_tool .terraform
  .next .nuxt .output .svelte-kit .astro .angular .turbo .vite .nx .expo .docusaurus .hypothesis
  coverage htmlcov .nyc_output test-results playwright-report __pycache__`.split(/\s+/),
);
const TOOLS_FOLDER = /(^|[._-])cache$|\.egg-info$/i;
const TOOLS_FILE =
  /\.(py[co]|[oad]|so|dylib|class|beam|log|pid|sw[op]|map|tsbuildinfo)$|^\.(DS_Store|coverage(\..*)?)$|^\..*cache$|^settings\.local\.json$/;

const isToolsFolder = (path: string): boolean =>
  TOOLS_FOLDERS.has(basename(path)) || TOOLS_FOLDER.test(basename(path)) || existsSync(join(path, "CACHEDIR.TAG"));

/** The files at or under a path, without a tool's. It stops soon after there are too many. */
function collect(root: string, path: string, found: Map<string, Stats>): void {
  const full = join(root, path);
  const stats = statInside(root, path);
  if (!stats || found.size > MOST_FILES_IN_FOLDER) return;
  if (stats.isFile() && !TOOLS_FILE.test(basename(path))) found.set(path, stats);
  if (!stats.isDirectory() || isToolsFolder(full)) return;
  for (const name of readdirSync(full)) collect(root, join(path, name), found);
}

/** What is ignored or was carried in, and is not in `commit`. `bulky` are the folders that were not looked through. */
async function survey(
  site: Site,
  workspace: WorkspaceRow,
  commit: string,
): Promise<{ files: Map<string, Stats>; bulky: string[] }> {
  const { path } = workspace;
  const location = backendOf(workspace).hasOwnBranch
    ? placeOf(projectOf(site), workspace)
    : asWorkTree(gitStoreOf(site, workspace), path);
  const listing = await withIndexCopy(location, `${path}.listing`, async (scratch) => {
    await git(scratch, ["read-tree", commit]);
    return git(scratch, ["ls-files", "--others", "--ignored", "--exclude-standard", "--directory", "-z"]);
  });
  const ignored = splitZ(listing).map((each) => each.replace(/\/$/, ""));
  const files = new Map<string, Stats>();
  const bulky: string[] = [];
  for (const top of new Set([...ignored, ...carriedIn(workspace)])) {
    const folders = top.split("/").slice(0, -1);
    // A pattern such as `dist/*` lists a tool's files one by one.
    if (folders.some((name) => TOOLS_FOLDERS.has(name))) continue;
    const found = new Map<string, Stats>();
    collect(path, top, found);
    if (found.size > MOST_FILES_IN_FOLDER) bulky.push(top);
    else for (const [file, stats] of found) files.set(file, stats);
  }
  return { files, bulky };
}

const markOf = ({ size, mtimeMs }: Stats): string => `${size} ${mtimeMs}`;
const BULKY = "bulky";

const isGivenFiles = ({ workstream }: Site, workspace: WorkspaceRow): boolean =>
  Boolean(workstream.setup) || carriedIn(workspace).length > 0 || backendOf(workspace).copiesEverything === true;

async function noteGiven(site: Site, workspace: WorkspaceRow): Promise<void> {
  forgetGivenFiles(workspace);
  if (!isGivenFiles(site, workspace)) return;
  // Without the list, more is rescued than need be, which is no reason to have no workspace.
  const found = await survey(site, workspace, workspace.base).catch(() => undefined);
  if (!found) return;
  const { files, bulky } = found;
  const marks = [...[...files].map(([file, stats]) => [file, markOf(stats)]), ...bulky.map((each) => [each, BULKY])];
  writeFileSync(givenListOf(workspace), JSON.stringify(marks));
}

export const givenErrand: Errand<WorkspaceRow, void> = errand("note given files", noteGiven);

/** Notes the ignored files that a workspace has before its agent starts, which are no work of the agent's. */
export async function noteGivenFiles(site: Site, workspace: WorkspaceRow): Promise<void> {
  // A new one has no earlier list to forget.
  if (workspace.state !== "creating" || isGivenFiles(site, workspace))
    await givenErrand(site, workspace.host, workspace);
}

export const forgetGivenFiles = (workspace: WorkspaceRow): void => rmSync(givenListOf(workspace), { force: true });

function givenFiles(workspace: WorkspaceRow): Map<string, string> {
  const marks = existsSync(givenListOf(workspace)) ? parseJson(readFileSync(givenListOf(workspace), "utf8")) : [];
  return new Map(Array.isArray(marks) ? marks : []);
}

type Search = { workspace: WorkspaceRow; commit: string };

async function findIgnoredWork(site: Site, { workspace, commit }: Search): Promise<string[]> {
  if (!isFolder(workspace.path)) return [];
  const [{ files, bulky }, given] = [await survey(site, workspace, commit), givenFiles(workspace)];
  const made = [...files].filter(([file, stats]) => given.get(file) !== markOf(stats));
  const committed = new Set(made.length > 0 ? await filesIn(gitStoreOf(site, workspace), commit) : []);
  const smallestFirst = made.filter(([file]) => !committed.has(file)).sort(([, a], [, b]) => a.size - b.size);
  const kept: string[] = [];
  const tooBig = bulky.filter((folder) => given.get(folder) !== BULKY);
  let bytes = 0;
  for (const [file, { size }] of smallestFirst) {
    bytes += size;
    (size <= MOST_BYTES_IN_FILE && bytes <= MOST_BYTES ? kept : tooBig).push(file);
  }
  if (tooBig.length > 0)
    site.warn(`Ignored, and too big to be saved from the workspace of ${workspace.agentName}: ${listSome(tooBig)}`);
  return kept;
}

export const ignoredErrand: Errand<Search, string[]> = errand("find ignored work", findIgnoredWork);

/** The small ignored files that an agent made or changed. It warns of those that are too big to be saved. */
export async function ignoredWork(site: Site, workspace: WorkspaceRow, commit: string): Promise<string[]> {
  const { host } = workspace;
  if (host !== null) await (await import("./hosted/feed")).feedHost(site, host, [commit]);
  return ignoredErrand(site, host, { workspace, commit });
}
