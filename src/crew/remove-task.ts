import { messageOf } from "../base/errors";
import { refsOf, type Scope } from "../context/context";
import { rescueWorkOf } from "../landing/rescue-submissions";
import { type Deletion, deleteTask } from "../tasks/edit";
import { findTask } from "../tasks/task";
import { carryOutStops, relyingOn } from "./stops";

/** Deletes a task, and lists its unlanded work among the rescues, since there is no task to find it by any more. */
export async function removeTask(scope: Scope, reference: string, options: { yes?: boolean }): Promise<Deletion> {
  const task = findTask(scope, reference);
  const deletion = deleteTask(scope, reference, options);
  if (!deletion.changed) return deletion;
  await carryOutStops(scope, relyingOn(scope, task.name, task.ownerName ?? ""));
  const rescues = await rescueWorkOf(scope, task).catch((error) => {
    scope.warn(`Its work is not listed as rescued, and keeps its refs under ${refsOf(scope)}: ${messageOf(error)}`);
    return [];
  });
  for (const { id } of rescues) scope.warn(`Its work had not landed. Get it back with: mu workspace restore ${id}`);
  return deletion;
}
