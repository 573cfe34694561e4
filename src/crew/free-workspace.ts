import { lookUpAgent } from "../agents/agent";
import { MusterError, step } from "../base/errors";
import type { Scope } from "../context/context";
import { isDirty } from "../vcs/git";
import { type Removal, removeWorkspace } from "../workspaces/remove";
import { findWorkspace } from "../workspaces/workspace";

export async function freeWorkspace(
  scope: Scope,
  reference: string,
  { commit }: { commit?: boolean },
): Promise<Removal> {
  const workspace = findWorkspace(scope, reference);
  const { agentName, path } = workspace;
  if (!commit && (await isDirty({ cwd: path, env: scope.env }))) {
    throw new MusterError("WorkspaceInUseError", `The workspace of ${agentName} has uncommitted work`, [
      step("commit it to its branch, and free it", `mu workspace free ${agentName} --commit`),
    ]);
  }
  const removal = await removeWorkspace(scope, workspace);
  if ((lookUpAgent(scope, agentName)?.status ?? "terminated") !== "terminated") {
    scope.warn(`${agentName} still runs, in a folder that is now gone. End it with: mu agent close ${agentName}`);
  }
  return removal;
}
