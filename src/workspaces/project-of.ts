import type { Site } from "../context/context";
import type { Project } from "../vcs/backend";
import { sandboxOf } from "../workstreams/sandbox";

export const projectOf = (site: Site): Project => ({
  repo: site.workstream.repo,
  env: site.env,
  stateDir: site.stateDir,
  sandbox: sandboxOf(site),
  targetName: site.workstream.target,
});
