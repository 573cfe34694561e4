import { checkText } from "../base/limits";
import { excerpt, isoTime } from "../base/text";
import { authorIn, type Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { findTask, type Task, type TaskRow, toTask } from "./task";

export interface Note {
  author: string;
  content: string;
  createdAt: string;
  /** On the notes in which mu quotes a failed gate. */
  isGateFailure?: true;
}

/** What mu needs to know of a note of its own, so that it never has to read the words. */
interface Meaning {
  kind: "plan" | "setback" | "gate_failure" | null;
  /** Why the task was reopened. */
  reason: string | null;
}

type NoteRow = Omit<Note, "createdAt" | "isGateFailure"> & Meaning & { taskId: number; createdAt: number };

const toNote = ({ author, content, kind, createdAt }: NoteRow): Note => {
  const note = { author, content, createdAt: isoTime(createdAt) };
  return kind === "gate_failure" ? { ...note, isGateFailure: true } : note;
};

/** Only the last failure of the gate bears on the work as it now is, so the output of earlier ones is left out. */
export function withOneGateOutput(notes: Note[]): Note[] {
  const last = notes.findLast(({ isGateFailure }) => isGateFailure);
  const short = "Reopened, because the gate failed. A later failure has the output.";
  return notes.map((note) => (note.isGateFailure && note !== last ? { ...note, content: short } : note));
}

/** A note that is part of another action, which has its own log entry. */
export function insertNote(scope: Scope, task: TaskRow, content: string, meaning: Partial<Meaning> = {}): Note {
  const fields = { taskId: task.id, author: authorIn(scope), content, createdAt: scope.now(), ...meaning };
  return toNote(scope.store.insert<NoteRow>("notes", fields));
}

export function noteSetback(
  scope: Scope,
  task: TaskRow,
  reason: string,
  kind: "setback" | "gate_failure" = "setback",
): void {
  insertNote(scope, task, `Reopened, because ${reason}`, { kind, reason });
}

export const lastNoteOfKind = ({ store }: Scope, task: TaskRow, ...kinds: Meaning["kind"][]): NoteRow | undefined =>
  store.get(
    "SELECT * FROM notes WHERE task_id = ? AND kind IN (SELECT value FROM json_each(?)) ORDER BY id DESC LIMIT 1",
    task.id,
    JSON.stringify(kinds),
  );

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
