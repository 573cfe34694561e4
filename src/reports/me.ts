import { type Agent, lookUpAgent, toAgent } from "../agents/agent";
import type { Scope } from "../context/context";
import { claimsOf } from "../tasks/queries";
import { type Task, toTask } from "../tasks/task";
import { toWorkspace, type Workspace } from "../workspaces/describe";
import { lookUpWorkspace } from "../workspaces/workspace";

export interface Me {
  name: string;
  workstreamName: string;
  agent: Agent | null;
  tasks: Task[];
  workspace: Workspace | null;
}

export const tasksOwnedBy = (scope: Scope, owner: string): Task[] =>
  claimsOf(scope, owner).map((row) => toTask(scope, row));

export function whoAmI(scope: Scope): Me {
  const { caller, workstream } = scope;
  const agent = lookUpAgent(scope, caller);
  const workspace = lookUpWorkspace(scope, caller);
  return {
    name: caller,
    workstreamName: workstream.name,
    agent: agent ? toAgent(scope, agent) : null,
    tasks: tasksOwnedBy(scope, caller),
    workspace: workspace ? toWorkspace(workspace) : null,
  };
}
