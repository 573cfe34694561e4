import { lstatSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { tryOr } from "./errors";

export const isInside = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

export const isFolder = (path: string): boolean => tryOr(() => statSync(path).isDirectory(), false);
export const isFile = (path: string): boolean => tryOr(() => statSync(path).isFile(), false);
export const isLink = (path: string): boolean =>
  tryOr(() => lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() === true, false);
export const isEmptyFolder = (path: string): boolean => isFolder(path) && readdirSync(path).length === 0;

/** Resolves the links in as much of a path as exists, so that two spellings of one folder compare equal. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    const absolute = resolve(path);
    return dirname(absolute) === absolute ? absolute : join(realPath(dirname(absolute)), basename(absolute));
  }
}

/** The command's own entry file. Every bundle sits beside it. */
export const MU_ENTRY: string = join(import.meta.dirname, "mu.cjs");
