import type Picomatch from "picomatch";
import { isInside } from "../base/paths";

const picomatch = (): typeof Picomatch => require("picomatch");

/** Some file systems take two spellings for one file, and a glob's `*` would not match a line break. */
const fold = (text: string): string =>
  text
    .normalize()
    .toLowerCase()
    .replace(/[\p{Cc}\u2028\u2029]/gu, "_");

/** `a/b/c` gives `a`, `a/b` and `a/b/c`. */
const withFolders = (path: string): string[] =>
  path.split("/").map((_, index, parts) => parts.slice(0, index + 1).join("/"));

/** As in a .gitignore: a name with no slash counts at any depth, and a folder stands for all that is in it. */
function matcherOf(given: string): (path: string) => boolean {
  const whole = fold(given).replace(/(?<=.)\/+$/, "");
  const glob = whole.replace(/^\.?\/+|^\.$/, "").replace(/\/+/g, "/") || "**";
  const isAnchored = whole.includes("/");
  // A real name may look like a glob, as `app/[id]` and `app/(admin)` do.
  const isMatch = picomatch()([glob, glob.replace(/[()[\]]/g, "\\$&")], { dot: true });
  const names = (text: string): boolean => text === glob || isMatch(text);
  if (!isAnchored) return (path) => path.split("/").some(names);
  const { base } = picomatch().scan(glob);
  // A link or a submodule in place of a folder above them decides what the protected paths hold.
  return (path) => withFolders(path).some(names) || isInside(base, path);
}

/** Those of the paths that the globs protect. */
export function protectedAmong(globs: string[], paths: string[]): string[] {
  const matchers = globs.map(matcherOf);
  return paths.filter((path) => matchers.some((matches) => matches(fold(path))));
}
