import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "../base/decode";
import { runShell, type ShellOutcome } from "../base/run-shell";
import type { Environment } from "../base/shell";
import type { Scope } from "../context/context";
import { backendsFor } from "../vcs/backends";
import { copyPath } from "../vcs/copy-backend";
import { listIgnored } from "../vcs/ignored";
import { NO_INHERITED_GIT } from "../vcs/run";
import { inheritable } from "../workstreams/session";
import { projectOf } from "./workspace";

function patternsToCarry({ workstream }: Scope): string[] {
  const file = join(workstream.repo, ".worktreeinclude");
  const lines = existsSync(file)
    ? decodeText(readFileSync(file))
        .split(/\r\n?|\n/)
        .map((line) => line.trim())
    : [];
  return [...lines.filter((line) => line && !line.startsWith("#")), ...JSON.parse(workstream.copy)];
}

/** The project's ignored files that `.worktreeinclude` or the `copy` setting names. */
export async function pathsToCarry(scope: Scope): Promise<string[]> {
  const [project, patterns] = [projectOf(scope), patternsToCarry(scope)];
  const [backend] = backendsFor(project);
  return patterns.length > 0 && backend.target ? listIgnored(backend.store(project), project.repo, patterns) : [];
}

export function carryInto(scope: Scope, folder: string, paths: string[]): void {
  for (const path of paths) copyPath(join(scope.workstream.repo, path), join(folder, path));
}

/** Runs the project's own command: its set-up, its gate, or a task's check. */
export function runInProject(
  scope: Scope,
  command: string,
  cwd: string,
  variables: Environment = {},
): Promise<ShellOutcome> {
  const { workstream, signal } = scope;
  const env = { ...inheritable(scope.env), ...NO_INHERITED_GIT, PWD: cwd, MU_PROJECT: workstream.repo, ...variables };
  return runShell({ command, cwd, env, timeoutSeconds: workstream.gateTimeout, signal });
}

/** A file that lists dependencies. When one changes, the set-up has to run again. */
export const isManifest = (path: string): boolean =>
  /(^|\/)(package\.json|.*[.-]lock(\.\w+)?|go\.(mod|sum)|requirements.*\.txt|pyproject\.toml|Cargo\.toml|Gemfile|pom\.xml)$/.test(
    path,
  );
