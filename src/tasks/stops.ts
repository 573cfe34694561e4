import type { Context } from "../context/context";
import type { TaskRow } from "./task";

/**
 * A task was taken from its owner, whose work is now to be saved, and who is to be told. That takes git and tmux, so it is
 * recorded with the change, and carried out after the commit by whichever process gets there first. A claim that an
 * undo or a restore gives back has one too, to save what its owner wrote for other tasks meanwhile.
 */
export interface StopRow {
  id: number;
  workstreamId: number;
  taskId: number;
  taskName: string;
  agentName: string;
  /** What became of the task: "was rejected". */
  why: string;
  tell: "always" | "if busy" | "never";
}

export function requestStop(
  { store }: Context,
  task: Pick<TaskRow, "id" | "workstreamId" | "name" | "ownerName">,
  why: string,
  tell: StopRow["tell"],
): void {
  // Only an agent can be told, and only a workspace holds work.
  store.run(
    `INSERT INTO stops (workstream_id, task_id, task_name, agent_name, why, tell)
     WITH owner (home, called) AS (VALUES (?, ?)) SELECT home, ?, ?, called, ?, ? FROM owner
     WHERE EXISTS (SELECT 1 FROM agents WHERE workstream_id = home AND name = called AND closed_at IS NULL)
       OR EXISTS (SELECT 1 FROM workspaces WHERE workstream_id = home AND agent_name = called)`,
    ...[task.workstreamId, task.ownerName, task.id, task.name, why, tell],
  );
}

/** Oldest first, of every workstream. */
export const pendingStops = ({ store }: Context): StopRow[] => store.all("SELECT * FROM stops ORDER BY id");

export const finishStop = ({ store }: Context, { id }: StopRow): void =>
  void store.run("DELETE FROM stops WHERE id = ?", id);
