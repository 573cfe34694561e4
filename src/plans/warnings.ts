import { excerpt } from "../base/text";

const EXAMPLES = 5;

/** Warnings grouped by kind, so that a plan of any size gives a few lines. */
export class Warnings {
  private readonly groups = new Map<string, Set<string>>();

  add(kind: string, subject: string): void {
    this.groups.set(kind, (this.groups.get(kind) ?? new Set<string>()).add(subject));
  }

  /** Takes over the warnings of one of a plan's files. A field's name is given once, however many files have it. */
  addAll(other: Warnings, file: string): void {
    for (const [kind, subjects] of other.groups)
      for (const subject of subjects) this.add(kind, kind === UNREAD_FIELDS ? subject : `${subject} in ${file}`);
  }

  list(): string[] {
    return [...this.groups].map(([kind, subjects]) => {
      const shown = [...subjects].slice(0, EXAMPLES * (kind === UNREAD_FIELDS ? 4 : 1));
      const rest = subjects.size - shown.length;
      return `${kind}: ${shown.map((each) => excerpt(each, 140)).join(", ")}${rest > 0 ? ` and ${rest} more` : ""}`;
    });
  }
}

export const UNREAD_FIELDS = "Fields that a task has no place for were left out";
export const DANGLING = "Links to tasks that are not here were left out";
