const claimsOf = (tasks, worker) =>
  [...tasks.values()]
    .filter(({ status, ownerName }) => status === "IN_PROGRESS" && ownerName === worker)
    .map(({ name }) => name);

/**
 * The model: whose work each file is, and what each task has handed in. It is kept from what the workers did and from
 * the tasks' statuses, and never from what mu says about work.
 */
export class Ledger {
  /** For each file, its `writer`, the `tasks` that it may land with, and whether it `isLoose`: written with no task. */
  files = new Map();
  /** For each worker, the tasks that were taken from it since its last claim. What it writes is still theirs. */
  lost = {};
  /** The workers that were killed and replaced since their last claim. A new one may know nothing of the task that was lost. */
  replaced = new Set();
  /** For each task, the files that it owed the target at each of its closes. */
  closes = new Map();
  /** For each task, the files that must land if it is closed. */
  owed = new Map();

  wrote(worker, file, tasks) {
    const claims = claimsOf(tasks, worker);
    const owners = claims.length > 0 ? claims : (this.lost[worker] ?? []);
    const isLoose = owners.length === 0 || (claims.length === 0 && this.replaced.has(worker));
    this.files.set(file, { writer: worker, tasks: new Set(owners), isLoose, isHandedIn: false });
  }

  /** A worker that tries to close a task which was set aside says by that whose work its loose files are. */
  wasRefused(worker, name) {
    for (const [, entry] of this.inHandOf(worker)) if (entry.isLoose) entry.tasks.add(name);
  }

  inHandOf(worker) {
    return [...this.files].filter(([, { writer, isHandedIn }]) => writer === worker && !isHandedIn);
  }

  /** A `task close` has changed the task, which was as given. `isAtHand` says if a worker's workspace holds a file. */
  closed({ name, status, ownerName }, closer, isAtHand) {
    const isSetAside = status === "REJECTED" || status === "DEFERRED";
    const worker = status === "IN_PROGRESS" ? ownerName : closer;
    // The lead's close of an open task takes what lies loose in the workspace that its work came from.
    for (const entry of status === "OPEN" && closer === "lead" ? this.files.values() : [])
      if (entry.isLoose) entry.tasks.add(name);
    const owed = isSetAside ? [] : [...(this.owed.get(name) ?? [])];
    for (const [file, entry] of isSetAside ? [] : this.inHandOf(worker)) {
      if (entry.isLoose) entry.tasks.add(name);
      if (status !== "IN_PROGRESS" || !entry.tasks.has(name)) continue;
      entry.isLoose = false;
      if (entry.tasks.size > 1 || !isAtHand(worker, file)) continue;
      entry.isHandedIn = true;
      owed.push(file);
    }
    if (!isSetAside && this.lost[worker]?.includes(name)) this.lost[worker] = [];
    this.owed.set(name, owed);
    this.closes.set(name, [...(this.closes.get(name) ?? []), owed]);
  }

  /** mu has warned that an attempt starts without the task's earlier work, so its close may replace that. */
  startsOver(name) {
    this.owed.set(name, []);
    this.closes.set(name, [...(this.closes.get(name) ?? []), []]);
  }

  /** An undo or a restore may bring back any of a task's closes, so it owes only what all of them did. */
  wentBack(name) {
    const [first = [], ...later] = this.closes.get(name) ?? [];
    this.owed.set(
      name,
      first.filter((file) => later.every((owed) => owed.includes(file))),
    );
  }

  /** The workers of a new workstream have nothing to do with those who had their names. */
  forgetWorkers() {
    this.lost = {};
    for (const entry of this.files.values()) entry.writer = undefined;
  }

  /** Follows a worker's claims over one step. `closedName` is the task that the step closed, if any. */
  follow(worker, before, after, closedName) {
    const [had, has] = [claimsOf(before, worker), claimsOf(after, worker)];
    const ended = had.filter((name) => !has.includes(name));
    if (ended.length > 0) this.lost[worker] = ended.filter((name) => name !== closedName);
    if (has.length > 0) this.lost[worker] = [];
    if (has.length > 0) this.replaced.delete(worker);
    for (const [, entry] of this.inHandOf(worker)) {
      // mu cannot tell for which of two claims a file was written. A loose one is saved with whatever task is in hand.
      const isShared = has.length > 1 && has.some((name) => entry.tasks.has(name));
      if (isShared || entry.isLoose) for (const name of has) entry.tasks.add(name);
    }
  }
}
