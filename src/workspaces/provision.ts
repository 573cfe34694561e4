import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "../base/decode";
import { pathInside, statInside } from "../base/inside";
import { isInside, isLink, realPath } from "../base/paths";
import type { Site } from "../context/context";
import { backendsFor } from "../vcs/backends";
import { copyPath } from "../vcs/copy-backend";
import { listIgnored } from "../vcs/ignored";
import { isBare, usersCheckout } from "../vcs/project";
import type { RepoLocation } from "../vcs/run";
import { projectOf } from "./project-of";

function patternsToCarry({ workstream }: Site): string[] {
  const file = join(usersCheckout(workstream), ".worktreeinclude");
  const text = existsSync(file) ? decodeText(readFileSync(file)) : "";
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  return [...lines.filter((line) => line && !line.startsWith("#")), ...JSON.parse(workstream.copy)];
}

/** The project's ignored files that `.worktreeinclude` or the `copy` setting names. */
export async function pathsToCarry(site: Site): Promise<string[]> {
  const [project, patterns] = [projectOf(site), patternsToCarry(site)];
  const [backend] = backendsFor(project);
  const repo = usersCheckout(site.workstream);
  if (patterns.length === 0 || !backend.target || isBare(repo)) return [];
  return listIgnored(backend.gitStore({ ...project, repo }), repo, patterns);
}

/** What `--hide` names inside the project is not copied into a sandbox. */
function shownIn({ workstream }: Site, isSandboxed: boolean): (path: string) => boolean {
  const source = usersCheckout(workstream);
  const hidden = isSandboxed ? (JSON.parse(workstream.hide) as string[]).map(realPath) : [];
  return (path) => !hidden.some((each) => isInside(each, source) && isInside(path, each));
}

/** Puts files of this machine in a host's stand-in for the project. `sources` has each by its path there. */
export async function copyToHost(
  site: Site,
  host: string,
  sources: [string, string][],
  isSandboxed: boolean,
): Promise<void> {
  const isShown = shownIn(site, isSandboxed);
  const shown = new Map(sources.filter(([, source]) => isShown(source)));
  if (shown.size > 0) await (await import("./hosted/feed")).feedCopies(site, host, shown, isShown);
}

/** A host copies from its stand-in, which gets the files first. */
export const carryToHost = (site: Site, host: string, paths: string[], isSandboxed: boolean): Promise<void> =>
  copyToHost(
    site,
    host,
    paths.map((path) => [path, join(usersCheckout(site.workstream), path)]),
    isSandboxed,
  );

export function carryInto(site: Site, { cwd: folder, sandbox }: RepoLocation, wanted: string[]): void {
  const source = usersCheckout(site.workstream);
  const isShown = shownIn(site, sandbox !== undefined);
  // A host lacks those that were not sent.
  const paths = wanted.filter(
    (path) => pathInside(folder, path) && isShown(join(source, path)) && (site.store || statInside(source, path)),
  );
  for (const path of paths) copyPath(join(source, path), join(folder, path), isShown);
  // A relative link may lead out of the project, or to a file that was not carried. It then leads to the original.
  for (const path of paths.filter((each) => isLink(join(source, each)))) {
    const [original, copy] = [realPath(join(source, path)), join(folder, path)];
    if (!existsSync(original) || (isInside(original, source) && existsSync(copy))) continue;
    rmSync(copy);
    symlinkSync(original, copy);
  }
}
