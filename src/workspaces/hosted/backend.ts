import { MusterError } from "../../base/errors";
import type { Site } from "../../context/context";
import type { Backend, Checkout, Inspection, InspectionPlans } from "../../vcs/backend";
import { addBranch, cloneBackend } from "../../vcs/clone/clone-backend";
import { presentIn } from "../../vcs/clone/fetch";
import { followBranch } from "../../vcs/clone/refs";
import { droppedWith } from "../../vcs/dropped";
import { gitBackend, removeBranch } from "../../vcs/git-backend";
import { gitTarget } from "../../vcs/git-target";
import { readPack } from "../../vcs/packs";
import { projectOf } from "../project-of";
import {
  createErrand,
  type Inspected,
  inspectErrand,
  madeInErrand,
  removeErrand,
  resetErrand,
  showTargetErrand,
} from "./clone-errands";
import { feedHost, noteShared, sharedCommits } from "./feed";
import { storeOf } from "./host-store";
import { withLuggage } from "./luggage";

// A workspace on a host is a clone there. As with a sandboxed one, all that an inspection names is fetched before it is given
// out, and a branch of the project's follows it. So the code above works in the project alone.

/** Only these fields of a row go to the host. */
const toCheckout = ({ path, branch, base, isSandboxed }: Checkout): Checkout => ({ path, branch, base, isSandboxed });

/** They become arguments of git here. */
function checkIds(host: string, { head, midwayFrom, tree, otherTips, sideTips = [] }: Inspected): void {
  const ids = [head, midwayFrom ?? head, tree ?? head, ...otherTips, ...sideTips];
  if (!ids.every((id) => /^[\da-f]{40,64}$/.test(id)))
    throw new MusterError("VcsError", `${host} has named a commit by something that is no id`);
}

async function fetchInspection(
  site: Site,
  host: string,
  checkout: Checkout,
  leftOut: string[],
  part: "usual" | "tree" | "side tips",
): Promise<Inspected | undefined> {
  const gitStore = storeOf(site);
  const known = await presentIn(gitStore, [...new Set([checkout.base, ...sharedCommits(site, host)])]);
  const found = await withLuggage(site, async (back) => {
    const input = { checkout: toCheckout(checkout), leftOut, known, part };
    const inspected = await inspectErrand(site, host, input, { back });
    if (inspected) checkIds(host, inspected);
    await readPack(gitStore, back);
    return inspected;
  });
  if (found && !known.includes(found.head)) noteShared(site, host, [found.head]);
  return found;
}

async function inspect(
  site: Site,
  host: string,
  checkout: Checkout,
  leftOut: string[],
  plans?: InspectionPlans,
): Promise<Inspection> {
  const project = projectOf(site);
  const found = await fetchInspection(site, host, checkout, leftOut, plans?.needsSideTips ? "side tips" : "usual");
  if (!found) return { ...(await gitBackend.inspect(project, { ...checkout, path: "" }, leftOut)), isGone: true };
  await followBranch(project, checkout, found.midwayFrom ?? found.head);
  const fetchMore = async (part: "tree" | "side tips"): Promise<Inspected> => {
    const more = await fetchInspection(site, host, checkout, leftOut, part);
    if (more) return more;
    throw new MusterError("VcsError", `${checkout.path} is gone from ${host}`);
  };
  return {
    ...found,
    tree: async () => found.tree ?? (await fetchMore("tree")).tree ?? "",
    sideTips: async () => found.sideTips ?? (await fetchMore("side tips")).sideTips ?? [],
  };
}

export function hostedBackend(site: Site, host: string): Backend {
  const at = (checkout: Checkout): { checkout: Checkout } => ({ checkout: toCheckout(checkout) });
  return {
    ...cloneBackend,
    noun: `git workspace on ${host}`,

    async create(project, checkout) {
      await addBranch(project, checkout);
      await feedHost(site, host, [checkout.base], { checksHost: true });
      await createErrand(site, host, at(checkout));
    },

    inspect: (_, checkout, leftOut, plans) => inspect(site, host, checkout, leftOut, plans),

    async reset(project, checkout, to, leftOut) {
      await feedHost(site, host, [to.files, to.head]);
      await resetErrand(site, host, { ...at(checkout), to, leftOut });
      await followBranch(project, checkout, to.head);
    },

    async remove(project, checkout, keepAt) {
      await removeErrand(site, host, at(checkout));
      await removeBranch(project, checkout.branch, keepAt);
    },

    // An inspection has them.
    hiddenEdits: undefined,

    async showTarget(_, checkout) {
      await feedHost(site, host, []);
      await showTargetErrand(site, host, at(checkout));
    },

    target: { ...gitTarget, dropped: droppedWith((_, checkout) => madeInErrand(site, host, at(checkout))) },
  };
}
