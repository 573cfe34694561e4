import { MusterError, step } from "../base/errors";
import { quote } from "../base/shell";
import type { Scope } from "../context/context";
import type { Project, Target } from "../vcs/backend";
import { backendsFor } from "../vcs/backends";
import { askGit, type RepoLocation } from "../vcs/run";
import { projectOf } from "../workspaces/project-of";
import { pathsToCarry } from "../workspaces/provision";

/** Where work goes, with the project's settings that bear on it. */
export interface Destination {
  project: Project;
  gitStore: RepoLocation;
  target: Target;
  name: string;
  isSigned: boolean;
  /** The ignored files that are carried into workspaces, which must never land. */
  carried: string[];
}

export async function findDestination(scope: Scope): Promise<Destination> {
  const project = projectOf(scope);
  const [backend] = backendsFor(project);
  const { target } = backend;
  if (!target) {
    throw new MusterError(
      "CannotLandError",
      `${project.repo} has no version control, so there is no target to land work on`,
      [
        step("see an agent's changes", "mu diff <agent>"),
        step(
          "or make it a repository",
          `cd ${quote(project.repo)} && git init && git add -A && git commit -m 'First commit'`,
        ),
      ],
    );
  }
  const name = scope.workstream.target ?? (await target.current(project));
  if (!name)
    throw new MusterError(
      "CannotLandError",
      `${scope.workstream.name} has no target, and the project is on no branch`,
      [step("name one", "mu workstream set --target <branch>")],
    );
  const gitStore = backend.gitStore(project);
  const [signing, carried] = await Promise.all([
    askGit(gitStore, ["config", "--type=bool", "commit.gpgSign"]),
    pathsToCarry(scope),
  ]);
  return { project, gitStore, target, name, carried, isSigned: signing.stdout === "true" };
}

export async function tipOf({ target, project, name }: Destination): Promise<string> {
  const tip = await target.tip(project, name);
  if (tip) return tip;
  throw new MusterError("CannotLandError", `${project.repo} has no branch ${name}`, [
    step("choose another target", "mu workstream set --target <branch>"),
  ]);
}
