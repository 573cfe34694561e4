import { resolve } from "node:path";
import { MusterError, step } from "../base/errors";
import { isFolder } from "../base/paths";
import { quote } from "../base/shell";
import type { Context, Workstream } from "../context/context";
import { backendsFor } from "../vcs/backends";
import { usersCheckout } from "../vcs/project";
import { tryGit } from "../vcs/run";
import { subfolderOf } from "./dir";

type Home = Pick<Workstream, "repo" | "target">;

async function checkIsCommitted(context: Context, { repo, target }: Home, dir: string): Promise<void> {
  const project = { ...context, repo };
  const [backend] = backendsFor(project);
  const tip = target && (await backend.target?.tip(project, target));
  if (!tip || (await tryGit(backend.gitStore(project), ["cat-file", "-t", `${tip}:${dir}`])).stdout === "tree") return;
  throw new MusterError("UsageError", `--dir: ${target} has no folder ${dir}, so workspaces would lack it`, [
    step("commit a file in it, then", `mu workstream set --dir ${quote(dir)}`),
  ]);
}

/** The `dir` setting for a path as a user gives it. One that starts with a dot is first tried from the current folder. */
export async function chooseDir(context: Context, home: Home, path: string): Promise<string | null> {
  if (path === "") return null;
  const top = usersCheckout(home);
  const starts = subfolderOf(home.repo, context.cwd) === undefined ? [top] : [top, context.cwd];
  if (/^\.\.?(\/|$)/.test(path)) starts.reverse();
  const folder = starts.map((start) => resolve(start, path)).find(isFolder);
  if (!folder)
    throw new MusterError("UsageError", `--dir: ${resolve(top, path)} is not a folder`, [
      step("name one from the top of the project", "mu workstream set --dir <path>"),
    ]);
  const dir = subfolderOf(home.repo, folder);
  if (dir === undefined)
    throw new MusterError("UsageError", `--dir: ${folder} is outside ${home.repo}, or in a repository of its own`, [
      step("to work on that one", `mu workstream init <name> --repo ${quote(folder)}`),
    ]);
  if (dir !== "") await checkIsCommitted(context, home, dir);
  return dir || null;
}
