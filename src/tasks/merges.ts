import type { Context } from "../context/context";
import type { TaskRow } from "./task";

/** What a task is to merge into the target. Its work is the resolution, and lands as a commit with both parents. */
export interface Merge {
  commitId: string;
  message: string;
}

export const mergeOf = ({ store }: Context, { id }: Pick<TaskRow, "id">): Merge | undefined =>
  store.get("SELECT commit_id, message FROM task_merges WHERE task_id = ?", id);

export const setMerge = ({ store }: Context, { id }: Pick<TaskRow, "id">, merge: Merge): void =>
  void store.insert("task_merges", { taskId: id, ...merge });
