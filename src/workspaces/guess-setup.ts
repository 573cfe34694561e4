import { existsSync } from "node:fs";
import { join } from "node:path";
import { parseJson, readText, textAt } from "../base/json";
import { groupBy } from "../base/list";
import { isOnPath } from "../base/shell";
import type { Context } from "../context/context";
import { backendsFor } from "../vcs/backends";
import { splitZ } from "../vcs/git";
import { git } from "../vcs/run";
import { BETWEEN_INSTALLS, PACKAGE_MANAGERS, type PackageManager, YARN_BERRY, YARN_CLASSIC } from "./package-managers";

/** The top folder of a project, as a new workspace will have it. */
interface Top {
  committed: Set<string>;
  /** A file's committed text, or else its text in the user's checkout. */
  read(name: string): Promise<string>;
  isInCheckout(name: string): boolean;
}

async function topOf(context: Context, repo: string, target: string | undefined): Promise<Top | undefined> {
  const project = { ...context, repo };
  const [backend] = backendsFor(project);
  const commit = await (target ? backend.target?.tip(project, target) : backend.resolve(project));
  if (!commit) return undefined;
  const store = backend.store(project);
  const committed = new Set(splitZ(await git(store, ["ls-tree", "--name-only", "--full-tree", "-z", commit])));
  return {
    committed,
    read: async (name) =>
      committed.has(name) ? git(store, ["cat-file", "blob", `${commit}:${name}`]) : (readText(join(repo, name)) ?? ""),
    isInCheckout: (name) => existsSync(join(repo, name)),
  };
}

const isLocked = ({ committed }: Top, { lockfiles }: PackageManager): boolean =>
  lockfiles.some((name) => committed.has(name));

/** The managers that the project shows signs of, the likeliest first. */
async function candidatesIn(top: Top): Promise<PackageManager[]> {
  const [declared, version] = textAt(parseJson(await top.read("package.json")), "packageManager")?.split("@") ?? [];
  const isBerry = declared === "yarn" ? !version?.startsWith("1.") : /^__metadata:/m.test(await top.read("yarn.lock"));
  const otherYarn = isBerry ? YARN_CLASSIC : YARN_BERRY;
  const possible = PACKAGE_MANAGERS.filter((each) => each !== otherYarn && top.committed.has(each.manifest));
  return [
    ...new Set([
      ...possible.filter(({ program }) => program === declared),
      ...possible.filter((each) => isLocked(top, each)),
      ...possible.filter(({ lockfiles }) => lockfiles.some(top.isInCheckout)),
    ]),
  ];
}

/** The command that installs a project's dependencies, by its lockfiles: one install for each language. */
export async function guessSetup(
  context: Context,
  repo: string,
  target: string | undefined,
): Promise<string | undefined> {
  const top = await topOf(context, repo, target);
  if (!top) return undefined;
  const commands: string[] = [];
  for (const [manifest, rivals] of groupBy(await candidatesIn(top), (each) => each.manifest)) {
    const manager = rivals.find(({ program }) => isOnPath(program, context.env));
    if (manager) commands.push(isLocked(top, manager) ? manager.frozen : manager.unlocked);
    else
      context.warn(
        `${rivals[0]?.program} is not on PATH, so workspaces will lack the dependencies in ${manifest}. Say how to install them with: mu workstream set --setup <command>`,
      );
  }
  return commands.join(BETWEEN_INSTALLS) || undefined;
}
