import { mkdirSync } from "node:fs";
import { join, relative } from "node:path";
import { pathInside, statInside } from "../base/inside";
import { isFolder, isInside, realPath } from "../base/paths";
import type { Workstream } from "../context/context";
import { checkoutOf, mainCheckoutOf, usersCheckout } from "../vcs/project";

/** The top of the checkout that holds a folder, if that is one of this project's. */
function topAbove(folder: string, repo: string): string | undefined {
  const top = checkoutOf(folder);
  if (!top) return isInside(folder, repo) ? repo : undefined;
  return mainCheckoutOf(top) === mainCheckoutOf(repo) ? top : undefined;
}

/** A folder's path from the top of the project: "" for the top, and undefined for a folder of another repository. */
export function subfolderOf(repo: string, folder: string): string | undefined {
  const real = realPath(folder);
  const top = topAbove(real, repo);
  return top && relative(top, real);
}

/** Where things start in a working copy that mu made. If the work has removed that folder, it is there again, empty. */
export function startFolderIn({ dir }: Workstream, top: string): string {
  const folder = join(top, dir ?? "");
  if (dir && isFolder(top) && pathInside(top, dir) && !statInside(top, dir)) mkdirSync(folder, { recursive: true });
  return folder;
}

/** Where things start in the user's own checkout. */
export function usersStartFolder(workstream: Workstream): string {
  const top = usersCheckout(workstream);
  const folder = join(top, workstream.dir ?? "");
  return isFolder(folder) ? folder : top;
}
