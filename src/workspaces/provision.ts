import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "../base/decode";
import { pathInside } from "../base/inside";
import { isInside, isLink, realPath } from "../base/paths";
import type { Scope } from "../context/context";
import { backendsFor } from "../vcs/backends";
import { copyPath } from "../vcs/copy-backend";
import { listIgnored } from "../vcs/ignored";
import { isBare, usersCheckout } from "../vcs/project";
import type { RepoLocation } from "../vcs/run";
import { projectOf } from "./workspace";

function patternsToCarry({ workstream }: Scope): string[] {
  const file = join(usersCheckout(workstream), ".worktreeinclude");
  const text = existsSync(file) ? decodeText(readFileSync(file)) : "";
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  return [...lines.filter((line) => line && !line.startsWith("#")), ...JSON.parse(workstream.copy)];
}

/** The project's ignored files that `.worktreeinclude` or the `copy` setting names. */
export async function pathsToCarry(scope: Scope): Promise<string[]> {
  const [project, patterns] = [projectOf(scope), patternsToCarry(scope)];
  const [backend] = backendsFor(project);
  const repo = usersCheckout(scope.workstream);
  if (patterns.length === 0 || !backend.target || isBare(repo)) return [];
  return listIgnored(backend.gitStore({ ...project, repo }), repo, patterns);
}

/** What `--hide` names inside the project is not copied into a sandbox. */
export function carryInto(scope: Scope, { cwd: folder, sandbox }: RepoLocation, wanted: string[]): void {
  const source = usersCheckout(scope.workstream);
  const hidden = sandbox ? (JSON.parse(scope.workstream.hide) as string[]).map(realPath) : [];
  const isShown = (path: string): boolean => !hidden.some((each) => isInside(each, source) && isInside(path, each));
  const paths = wanted.filter((path) => pathInside(folder, path) && isShown(join(source, path)));
  for (const path of paths) copyPath(join(source, path), join(folder, path), isShown);
  // A relative link may lead out of the project, or to a file that was not carried. It then leads to the original.
  for (const path of paths.filter((each) => isLink(join(source, each)))) {
    const [original, copy] = [realPath(join(source, path)), join(folder, path)];
    if (!existsSync(original) || (isInside(original, source) && existsSync(copy))) continue;
    rmSync(copy);
    symlinkSync(original, copy);
  }
}
