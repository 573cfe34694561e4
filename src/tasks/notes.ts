import { checkText } from "../base/limits";
import { excerpt, isoTime } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { findTask, type Task, type TaskRow, toTask } from "./task";

export interface Note {
  author: string;
  content: string;
  createdAt: string;
}

type NoteRow = Omit<Note, "createdAt"> & { taskId: number; createdAt: number };

const toNote = ({ author, content, createdAt }: NoteRow): Note => ({ author, content, createdAt: isoTime(createdAt) });

/** A note that is part of another action, which has its own log entry. */
export function insertNote(scope: Scope, task: TaskRow, content: string): Note {
  return toNote(
    scope.store.insert<NoteRow>("notes", { taskId: task.id, author: scope.caller, content, createdAt: scope.now() }),
  );
}

export function addNote(scope: Scope, reference: string, content: string): { task: Task; note: Note } {
  checkText("The note", content);
  return act(scope, () => {
    const task = findTask(scope, reference);
    logEvent(scope, "task.noted", `Note on ${task.name}: ${excerpt(content)}`, { task: task.name });
    return { task: toTask(scope, task), note: insertNote(scope, task, content) };
  });
}

export interface NoteFilter {
  tail?: number;
  since?: number;
  sinceClaim?: boolean;
}

export function notesOf({ store }: Scope, task: TaskRow, { tail, since = 0, sinceClaim }: NoteFilter = {}): Note[] {
  const from = Math.max(since, sinceClaim ? (task.claimedAt ?? 0) : 0);
  const sql = "SELECT * FROM notes WHERE task_id = ? AND created_at >= ? ORDER BY id DESC LIMIT ?";
  return store
    .all<NoteRow>(sql, task.id, from, tail ?? -1)
    .reverse()
    .map(toNote);
}
