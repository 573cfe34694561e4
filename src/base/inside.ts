import { lstatSync, readFileSync, type Stats } from "node:fs";
import { join } from "node:path";
import { tryOr } from "./errors";
import { isLink } from "./paths";

// An agent may have put a link in the place of any file or folder of its workspace, and mu must not follow it out.

/** The full path of something in a folder. Undefined if the way there leads through a link, or out of the folder. */
export function pathInside(top: string, path: string): string | undefined {
  const names = path.split("/");
  const isLinkAt = (_: string, depth: number): boolean => depth > 0 && isLink(join(top, ...names.slice(0, depth)));
  return names.includes("..") || names.some(isLinkAt) ? undefined : join(top, path);
}

/** Of a link, its own. */
export function statInside(top: string, path: string): Stats | undefined {
  const full = pathInside(top, path);
  return full === undefined ? undefined : tryOr(() => lstatSync(full, { throwIfNoEntry: false }), undefined);
}

/** Undefined for all but a plain file: a pipe would keep its reader waiting for ever. */
export const readInside = (top: string, path: string): Buffer | undefined =>
  statInside(top, path)?.isFile() ? readFileSync(join(top, path)) : undefined;
