import { existsSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { type AgentRow, isSandboxed } from "../agents/agent";
import { isInside } from "../base/paths";
import { fileNameFor } from "../base/text";
import type { Scope } from "../context/context";
import { standInAt } from "../hosts/address";
import { lookUpHost } from "../hosts/hosts";
import { NO_FILE, planOf } from "../tasks/stored-plan";
import type { TaskRow } from "../tasks/task";
import { copyToHost } from "../workspaces/provision";

/** The plan that a task came from, and then the documents that go with it. They may not be committed. */
export function filesOfPlan(scope: Scope, task: TaskRow): { source?: string; documents: string[] } {
  const plan = planOf(scope, task);
  const inProject = (path: string): string => resolve(scope.workstream.repo, path);
  return {
    source: plan && plan.source !== NO_FILE ? inProject(plan.source) : undefined,
    documents: (JSON.parse(plan?.documents ?? "[]") as string[]).map(inProject).filter((path) => existsSync(path)),
  };
}

/** In a host's stand-in for the project. One from outside the project gets a folder of its own. */
function pathThere({ workstream: { repo } }: Scope, path: string): string {
  return isInside(dirname(path), repo)
    ? relative(repo, path)
    : join(".muster-plans", fileNameFor(path), basename(path));
}

/** Where an agent on this machine or on a host finds such a file. */
export function planPathOn(scope: Scope, host: string | null, path: string): string {
  const folder = host && lookUpHost(scope, host)?.folder;
  return folder ? join(standInAt(folder), pathThere(scope, path)) : path;
}

/** Gives a remote agent's host the files that its brief will point to. */
export async function sendPlanFiles(scope: Scope, agent: AgentRow, task: TaskRow): Promise<void> {
  if (agent.host === null) return;
  const { source, documents } = filesOfPlan(scope, task);
  // A plan that is a whole project's folder is in the agent's own.
  const files = [source ?? [], documents].flat().filter((path) => !isInside(scope.workstream.repo, path));
  await copyToHost(
    scope,
    agent.host,
    files.map((path) => [pathThere(scope, path), path]),
    isSandboxed(agent),
  );
}
