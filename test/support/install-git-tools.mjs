import { fromCondaForge } from "../../scripts/conda.mjs";
import { ensurePrograms, has } from "../../scripts/system.mjs";

// The first git with relative worktrees. Debian's is older, and conda-forge gives its newest.
const PACKAGE = "git>=2.48";

/** Finds the programs that the tests of repository layouts need. One that is missing has its tests skipped, except in CI. */
export default function setup() {
  if (process.env.CI) ensurePrograms({ "git-lfs": "git-lfs", "git-crypt": "git-crypt" });
  for (const program of ["git-lfs", "git-crypt"].filter((each) => !has(each)))
    console.warn(`The tests of ${program} are skipped. Install it to run them`);
  const bin = fromCondaForge(PACKAGE, "git-newest", "git");
  if (bin) {
    process.env.MU_TEST_NEWEST_GIT = bin;
    return;
  }
  const advice = "Install micromamba, with which the tests fetch it from conda-forge";
  if (process.env.CI) throw new Error(`CI needs a newer git. ${advice}`);
  console.warn(`The tests of the newest git are skipped. ${advice}`);
}
