import { renameSync, rmSync } from "node:fs";
import { inTurn } from "../../base/in-turn";
import { statInside } from "../../base/inside";
import { isEmptyFolder, isFolder } from "../../base/paths";
import { removeFolder } from "../../base/remove-folder";
import { randomToken } from "../../base/text";
import { type Errand, errand } from "../../hosts/errand";
import type { Luggage } from "../../hosts/protocol";
import type { Checkout, Inspection, Project } from "../../vcs/backend";
import { addClone, cloneBackend } from "../../vcs/clone/clone-backend";
import { showTarget } from "../../vcs/clone/refs";
import { madeIn } from "../../vcs/dropped";
import { commitTree } from "../../vcs/git";
import { writePack } from "../../vcs/packs";
import { placeOf } from "../../vcs/place";
import { updateSubmodules } from "../../vcs/submodules";
import { givenListOf } from "../given-list";
import { projectOf } from "../project-of";

// A host's half of the back end: `vcs/clone` at work on the stand-in for the project. A caller that was killed may have
// left an errand running in a clone, so the next waits its turn.

type InClone<Rest = object> = { checkout: Checkout } & Rest;

const cloneErrand = <Rest, Result>(
  title: string,
  work: (project: Project, input: InClone<Rest>, luggage: Luggage) => Promise<Result>,
): Errand<InClone<Rest>, Result> =>
  errand(title, (site, input: InClone<Rest>, luggage) =>
    inTurn(input.checkout.path, () => work(projectOf(site), input, luggage)),
  );

/** Packs what has been found, less what the caller has. */
async function packFor(
  { repo, env }: Project,
  wanted: string[],
  known: string[],
  { back = "" }: Luggage,
): Promise<void> {
  if (wanted.some((id) => !known.includes(id))) await writePack({ cwd: repo, env }, wanted, known, back);
}

export const createErrand: Errand<InClone, void> = cloneErrand("create clone", async (project, { checkout }) => {
  const { path, base, branch } = checkout;
  // Nothing is known of a folder that is there already. A destroy brings it back.
  if (isFolder(path) && !isEmptyFolder(path)) renameSync(path, `${path}.${randomToken()}`);
  await addClone(project, checkout, base, branch);
  await updateSubmodules(project, placeOf(project, checkout));
});

interface Inspecting {
  leftOut: string[];
  known: string[];
  /** What is always found, or also the parts that are costly. */
  part: "usual" | "tree" | "side tips";
}

export type Inspected = Omit<Inspection, "tree" | "sideTips"> & {
  tree?: string;
  sideTips?: string[];
  hiddenEdits: string[];
};

const FEW_BYTES = 1024 * 1024;
const FEW_FILES = 200;

/** A small tree goes along unasked, which spares a round trip. */
const isSmall = (folder: string, changed: string[]): boolean =>
  changed.length <= FEW_FILES &&
  changed.reduce((sum, path) => sum + (statInside(folder, path)?.size ?? 0), 0) <= FEW_BYTES;

/**
 * While a command such as `mu task close` runs in Claude Code's own sandbox, bubblewrap keeps an empty, read-only file at
 * each missing path that it guards, such as `.bashrc`. Only from outside do these look like the agent's files.
 */
async function inspectWithoutMountPoints(project: Project, checkout: Checkout, leftOut: string[]): Promise<Inspection> {
  const seen = await cloneBackend.inspect(project, checkout, leftOut);
  const mountPoints = seen.changed.filter((path) => {
    const found = statInside(checkout.path, path);
    return found?.isFile() && found.size === 0 && (found.mode & 0o222) === 0;
  });
  return mountPoints.length === 0 ? seen : cloneBackend.inspect(project, checkout, [...leftOut, ...mountPoints]);
}

/** Undefined if its folder is gone. */
export const inspectErrand: Errand<InClone<Inspecting>, Inspected | undefined> = cloneErrand(
  "inspect clone",
  async (project, { checkout, leftOut, known, part }, luggage) => {
    if (!isFolder(checkout.path)) return undefined;
    const seen = await inspectWithoutMountPoints(project, checkout, leftOut);
    const hasTree = part === "tree" || (seen.changed.length > 0 && isSmall(checkout.path, seen.changed));
    const [tree, sideTips, hiddenEdits] = await Promise.all([
      hasTree ? seen.tree() : undefined,
      part === "side tips" ? seen.sideTips?.() : undefined,
      cloneBackend.hiddenEdits?.(project, checkout),
    ]);
    // git leaves out a commit's files only for another commit, so the tree travels in one.
    const carrier =
      tree &&
      (await commitTree(
        { cwd: project.repo, env: project.env },
        { tree, parents: [seen.head], message: "Uncommitted files" },
      ));
    await packFor(project, [carrier ?? seen.head, ...seen.otherTips, ...(sideTips ?? [])], known, luggage);
    return { ...seen, tree, sideTips, hiddenEdits: hiddenEdits ?? [] };
  },
);

type Resetting = { to: { head: string; files: string }; leftOut: string[] };

export const resetErrand: Errand<InClone<Resetting>, void> = cloneErrand(
  "reset clone",
  (project, { checkout, to, leftOut }) => cloneBackend.reset(project, checkout, to, leftOut),
);

export const removeErrand: Errand<InClone, void> = cloneErrand("remove clone", async (_, { checkout }) => {
  removeFolder(checkout.path);
  rmSync(givenListOf(checkout), { force: true });
});

export const showTargetErrand: Errand<InClone, void> = cloneErrand("show target", (project, { checkout }) =>
  showTarget(project, checkout),
);

export const madeInErrand: Errand<InClone, string[]> = cloneErrand("own commits", (project, { checkout }) =>
  madeIn(project, checkout),
);
