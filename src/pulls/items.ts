import type { Scope } from "../context/context";
import { isUnfinished, type TaskRow, taskById } from "../tasks/task";
import type { PullRow } from "../workstreams/stored-pull";
import type { Item } from "./rules/needs";

export interface ItemRow extends Pick<Item, "kind" | "subject" | "version"> {
  id: number;
  pullId: number;
  taskId: number;
  /** Of the comment or the check. */
  url: string;
  isSettled: number;
}

export type StoredItem = Item & Pick<ItemRow, "id" | "url"> & { task: TaskRow | undefined };

/** Oldest first. An item outlives its task, so one that a person deletes is not added again. */
export function itemsOf(scope: Scope, pull: PullRow): StoredItem[] {
  return scope.store.all<ItemRow>("SELECT * FROM pull_items WHERE pull_id = ? ORDER BY id", pull.id).map((row) => {
    const task = taskById(scope, row.taskId);
    const isUnderWay = task !== undefined && (isUnfinished(task) || task.landing === "pending");
    return { ...row, task, isUnderWay, isSettled: row.isSettled === 1 };
  });
}

export const settle = ({ store }: Scope, { id }: StoredItem): void =>
  void store.run("UPDATE pull_items SET is_settled = 1 WHERE id = ?", id);
