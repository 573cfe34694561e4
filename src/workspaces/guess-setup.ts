import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseJson, readText, textAt } from "../base/json";
import { groupBy } from "../base/list";
import { isOnPath } from "../base/shell";
import type { Context } from "../context/context";
import { backendsFor } from "../vcs/backends";
import { splitZ } from "../vcs/git";
import { usersCheckout } from "../vcs/project";
import { git, type RepoLocation } from "../vcs/run";
import {
  BETWEEN_INSTALLS,
  installIn,
  PACKAGE_MANAGERS,
  type PackageManager,
  YARN_BERRY,
  YARN_CLASSIC,
} from "./package-managers";

/** A folder of a project, as a new workspace will have it. */
interface Folder {
  /** From the project's top, which is ".". */
  path: string;
  committed: Set<string>;
  /** A file's committed text, or else its text in the user's checkout. */
  read(name: string): Promise<string>;
  isInCheckout(name: string): boolean;
}

async function readFolder(gitStore: RepoLocation, commit: string, checkout: string, path: string): Promise<Folder> {
  const tree = `${commit}:${path === "." ? "" : `${path}/`}`;
  const committed = new Set(splitZ(await git(gitStore, ["ls-tree", "--name-only", "--full-tree", "-z", tree])));
  return {
    path,
    committed,
    read: async (name) =>
      committed.has(name)
        ? git(gitStore, ["cat-file", "blob", tree + name])
        : (readText(join(checkout, path, name)) ?? ""),
    isInCheckout: (name) => existsSync(join(checkout, path, name)),
  };
}

const upwardsFrom = (path: string): string[] => (path === "." ? [path] : [path, ...upwardsFrom(dirname(path))]);

const isLocked = ({ committed }: Folder, { lockfiles }: PackageManager): boolean =>
  lockfiles.some((name) => committed.has(name));

/** The managers that a folder shows signs of, the likeliest first. */
async function candidatesIn(folder: Folder): Promise<PackageManager[]> {
  const [declared, version] = textAt(parseJson(await folder.read("package.json")), "packageManager")?.split("@") ?? [];
  const isBerry =
    declared === "yarn" ? !version?.startsWith("1.") : /^__metadata:/m.test(await folder.read("yarn.lock"));
  const otherYarn = isBerry ? YARN_CLASSIC : YARN_BERRY;
  const possible = PACKAGE_MANAGERS.filter((each) => each !== otherYarn && folder.committed.has(each.manifest));
  return [
    ...new Set([
      ...possible.filter(({ program }) => program === declared),
      ...possible.filter((each) => isLocked(folder, each)),
      ...possible.filter(({ lockfiles }) => lockfiles.some(folder.isInCheckout)),
    ]),
  ];
}

interface Candidate {
  folder: Folder;
  manager: PackageManager;
}

/** A package of a monorepo may have a lockfile of its own, or share one above it. The nearest that is committed decides. */
function inBestFolder(nearestFirst: Candidate[]): Candidate[] {
  const best = nearestFirst.find(({ folder, manager }) => isLocked(folder, manager)) ?? nearestFirst[0];
  return nearestFirst.filter(({ folder }) => folder === best?.folder);
}

/** The command that installs a project's dependencies, by the lockfiles in `dir` and above it: one install for each language. */
export async function guessSetup(
  context: Context,
  repo: string,
  target: string | undefined,
  dir = ".",
): Promise<string | undefined> {
  const project = { ...context, repo };
  const [backend] = backendsFor(project);
  const commit = await (target ? backend.target?.tip(project, target) : backend.resolve(project));
  if (!commit) return undefined;
  const checkout = usersCheckout({ repo, target: target ?? null });
  const candidates: Candidate[] = [];
  for (const path of upwardsFrom(dir)) {
    const folder = await readFolder(backend.gitStore(project), commit, checkout, path);
    candidates.push(...(await candidatesIn(folder)).map((manager) => ({ folder, manager })));
  }
  const commands: string[] = [];
  for (const [manifest, all] of groupBy(candidates, ({ manager }) => manager.manifest)) {
    const rivals = inBestFolder(all);
    const chosen = rivals.find(({ manager }) => isOnPath(manager.program, context.env));
    if (chosen) {
      const { folder, manager } = chosen;
      commands.push(installIn(folder.path, isLocked(folder, manager) ? manager.frozen : manager.unlocked));
    } else
      context.warn(
        `${rivals[0]?.manager.program} is not on PATH, so workspaces will lack the dependencies in ${manifest}. Say how to install them with: mu workstream set --setup <command>`,
      );
  }
  return commands.join(BETWEEN_INSTALLS) || undefined;
}
