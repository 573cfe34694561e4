import type { Scope } from "../context/context";
import type { Value } from "../store/store";
import { IS } from "./queries";
import { isUnfinished, type TaskRow } from "./task";
import type { Track } from "./tracks";

// Views of a graph whose cost does not grow with it, for a screen that is drawn again and again.

export interface Headline
  extends Pick<TaskRow, "id" | "name" | "title" | "status" | "ownerName" | "landing" | "needsPerson"> {
  isReady: number;
}

export interface Branch {
  task: Headline;
  /** For each level from its goal down to it, whether more tasks follow on that level. */
  forks: boolean[];
  /** What it waits for is listed where it first appears. */
  isRepeat: boolean;
}

export interface Outline {
  track: Track;
  branches: Branch[];
  /** How many of its unfinished tasks did not fit. */
  omitted: number;
}

const HEADLINES = `SELECT t.id, name, title, status, owner_name, landing, needs_person, ${IS.ready} AS is_ready FROM tasks t`;
const ACTIVE_FIRST = "t.status != 'IN_PROGRESS', is_ready DESC, t.status != 'OPEN'";

const headlinesWhere = ({ store, workstream }: Scope, test: string, ...values: Value[]): Headline[] =>
  store.all(`${HEADLINES} WHERE workstream_id = ? AND ${test}`, workstream.id, ...values);

/** A track from its goals down through what they wait for, in at most so many rows. */
export function outlineTrack(scope: Scope, track: Track, most: number): Outline {
  const sql = `${HEADLINES} JOIN edges e ON e.blocker_id = t.id WHERE e.task_id = ? ORDER BY ${ACTIVE_FIRST}, t.id LIMIT ?`;
  const blockersOf = ({ id }: Headline): Headline[] => scope.store.all(sql, id, most);
  const stack = track.goals
    .slice(0, most)
    .flatMap((goal) => headlinesWhere(scope, "name = ?", goal))
    .map((task) => ({ task, forks: [] as boolean[] }))
    .reverse();
  const [branches, seen] = [[] as Branch[], new Map<number, Headline>()];
  for (let next = stack.pop(); next && branches.length < most; next = stack.pop()) {
    const { task, forks } = next;
    const isRepeat = seen.has(task.id);
    branches.push({ task, forks, isRepeat });
    seen.set(task.id, task);
    if (isRepeat || !isUnfinished(task)) continue;
    for (const [index, blocker] of blockersOf(task).reverse().entries())
      stack.push({ task: blocker, forks: [...forks, index > 0] });
  }
  return { track, branches, omitted: track.size - [...seen.values()].filter(isUnfinished).length };
}

export const lastClosed = (scope: Scope, most: number): Headline[] =>
  headlinesWhere(scope, `${IS.closed} ORDER BY updated_at DESC, id DESC LIMIT ?`, most);

/** The tasks with this text in their name, title or owner, those that can move first. */
export function matchTasks(scope: Scope, text: string, most: number): Headline[] {
  const test = `concat_ws(' ', name, title, owner_name) LIKE ? ESCAPE '\\' ORDER BY ${ACTIVE_FIRST}, id LIMIT ?`;
  return headlinesWhere(scope, test, `%${text.replace(/[%_\\]/g, "\\$&")}%`, most);
}
