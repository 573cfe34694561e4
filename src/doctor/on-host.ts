import { rmdirSync, rmSync, statfsSync } from "node:fs";
import { dirname } from "node:path";
import { quote } from "../base/shell";
import { type Errand, errand } from "../hosts/errand";
import { type Finding, failure, ok, warning } from "./findings";
import { checkLogOut } from "./log-out";
import { checkClis, checkProgramsOfHost } from "./programs";
import { trySandbox } from "./sandbox";

// The half of `mu doctor --host` that runs on the host.

const GIB = 2 ** 30;

/** The outpost was just copied into this folder, so it can be written. */
function checkRoom(folder: string): Finding {
  const { bavail, bsize } = statfsSync(folder);
  const shared = dirname(folder);
  const message = `${shared}, with ${((bavail * bsize) / GIB).toFixed(1)} GiB free`;
  if (bavail * bsize >= GIB) return ok("state folder", message);
  const problem = bavail * bsize < GIB / 20 ? failure : warning;
  return problem("state folder", `${message} for a copy of the project and each workspace`, `df -h ${quote(shared)}`);
}

export interface Needs {
  sandbox: boolean;
  /** The CLIs that seats on this host name. */
  clis: string[];
}

export const examineErrand: Errand<Needs, Finding[]> = errand(
  "examine",
  async (site, needs: Needs): Promise<Finding[]> => {
    const found = await Promise.all([
      checkProgramsOfHost(site),
      trySandbox(site, needs.sandbox),
      checkRoom(site.stateDir),
      checkLogOut(site.env),
      checkClis(site, needs.clis),
    ]);
    return found.flat();
  },
);

/** Removes the outpost that was copied there for the check. */
export const tidyErrand: Errand<null, void> = errand("leave no trace", ({ stateDir }, _input: null) => {
  rmSync(stateDir, { recursive: true, force: true });
  try {
    rmdirSync(dirname(stateDir));
    rmdirSync(dirname(dirname(stateDir)));
  } catch {
    // They hold the folders of workstreams.
  }
});
