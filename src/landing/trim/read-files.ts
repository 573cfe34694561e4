import { readInside, statInside } from "../../base/inside";
import type { Site } from "../../context/context";
import { type Errand, errand } from "../../hosts/errand";
import type { Change } from "../../vcs/changes";
import type { WorkspaceRow } from "../../workspaces/workspace";
import { chooseHeldBack, type Leftover } from "./leftovers";
import { isAsCommitted } from "./line-endings";

function toLeftover(folder: string, path: string): Leftover {
  return {
    path,
    size: statInside(folder, path)?.size ?? 0,
    read: () => readInside(folder, path)?.toString("latin1") ?? "",
  };
}

interface Question {
  folder: string;
  changes: Change[];
  /** The new files that no commit of the agent's has. */
  leftovers: string[];
}

/** What only the files on a workspace's disk can tell of its changes. */
interface Findings {
  asCommitted: string[];
  held: string[];
}

export const filesErrand: Errand<Question, Findings> = errand(
  "read changed files",
  (_, { folder, changes, leftovers }: Question) => ({
    asCommitted: changes.filter((change) => isAsCommitted(folder, change)).map(({ path }) => path),
    held: chooseHeldBack(leftovers.map((path) => toLeftover(folder, path))),
  }),
);

export async function readChangedFiles(
  site: Site,
  { host, path }: WorkspaceRow,
  changes: Change[],
  leftovers: string[],
): Promise<Findings> {
  const modified = changes.filter(({ oldMode, newMode }) => oldMode === newMode);
  if (modified.length + leftovers.length === 0) return { asCommitted: [], held: [] };
  return filesErrand(site, host, { folder: path, changes: modified, leftovers });
}
