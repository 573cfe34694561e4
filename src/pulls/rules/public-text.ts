import type { Environment } from "../../base/shell";
import { withoutSecrets } from "../../forges/failure";

/** It has no width, and keeps a forge from taking what follows for a person or an issue. A backslash does not. */
const JOINER = "\u2060";

const PATH_START = "(?<![\\w.~-])";
const PATH_REST = "[^\\s\"'`<>|:;,()]*";
const USUAL_ROOTS = "/(?:home|Users|root|tmp|var/folders|var/tmp|private|mnt|Volumes)/";

export interface Machine {
  env: Environment;
  /** The tops of working copies. A path inside one is still of use, from there down. */
  checkouts: string[];
  /** Other folders that are this machine's own. */
  folders: string[];
}

const asPattern = (path: string): string => path.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
const longestFirst = (paths: string[]): string[] =>
  paths.filter((path) => path.length > 1).sort((a, b) => b.length - a.length);

/** Text that is fit to publish: no local path or token, no mention, and no reference that could close an issue. */
export function toPublicText(text: string, { env, checkouts, folders }: Machine): string {
  const inside = longestFirst(checkouts).reduce(
    (rest, top) => rest.replace(new RegExp(`${PATH_START}${asPattern(top)}/`, "g"), ""),
    withoutSecrets(text, env).replace(/\/\S*\/workstreams\/[\w-]+\/workspaces\/[\w-]+\//g, ""),
  );
  const roots = [
    ...longestFirst([...checkouts, ...folders]).map((path) => `${asPattern(path)}(?![\\w-])`),
    USUAL_ROOTS,
    "~/",
  ];
  return inside
    .replace(new RegExp(`${PATH_START}(?:${roots.join("|")})${PATH_REST}`, "g"), "[path]")
    .replace(/@(?=\w)|[#!](?=\d)|\bGH-(?=\d)|\/(issues|pulls?)\/(?=\d)/gi, `$&${JOINER}`);
}
