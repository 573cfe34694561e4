/** Every third file is one that only the lead may let through. */
export const PROTECT = "file-*[0369]";
const isProtected = (file) => /[0369]$/.test(file);

const currentOf = (task) => task?.submissions.find(({ isCurrent }) => isCurrent);

/** The model of review: the verdicts that mu has accepted, and what follows from them for each submission. */
export class Approvals {
  verdicts = new Map();

  of(task) {
    const key = `${task.name} ${currentOf(task)?.number}`;
    if (!this.verdicts.has(key)) this.verdicts.set(key, []);
    return this.verdicts.get(key);
  }

  /** Whether the task's work, which changes these files, must not land under these settings. */
  isLacking(task, files, { reviewer, protect }) {
    const last = this.of(task).at(-1);
    if (currentOf(task)?.state === "landed") return false;
    if (last?.verb === "revise") return true;
    if (last?.who === "lead" || files.length === 0) return false;
    return (reviewer !== null && !last) || (protect !== "[]" && files.some(isProtected));
  }
}
