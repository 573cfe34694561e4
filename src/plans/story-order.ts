import { groupBy } from "../base/list";
import { blockersFirst, type Edge } from "../tasks/graph";
import type { PlanTask } from "./plan";
import { DANGLING, type Warnings } from "./warnings";

export interface Story {
  task: PlanTask;
  /** Its id in this file, such as US-001, which another plan will use too. */
  label: string;
  /** Its place in the order of work, lowest first. */
  rank: number;
  /** The labels or titles that it depends on. Undefined when it does not say. */
  needs?: string[];
}

function statedEdges(stories: Story[], warnings: Warnings): Edge<Story>[] {
  const byLabel = groupBy(stories, ({ label }) => label.toLowerCase());
  const byTitle = groupBy(stories, ({ task }) => task.fields.title.toLowerCase());
  return stories.flatMap((story) =>
    (story.needs ?? []).flatMap((need) => {
      const [blocker, twin] = byLabel.get(need.toLowerCase()) ?? byTitle.get(need.toLowerCase()) ?? [];
      const subject = `${need} (line ${story.task.line})`;
      if (twin) warnings.add("Links to an id that is used twice go to the first", subject);
      if (!blocker) warnings.add(DANGLING, subject);
      return blocker && blocker !== story ? { taskId: story, blockerId: blocker } : [];
    }),
  );
}

/** Each story waits for the one before it, unless the file names dependencies and this story lists its own. */
export function linkStories(stories: Story[], warnings: Warnings): void {
  const edges = statedEdges(stories, warnings);
  for (const { taskId, blockerId } of edges) taskId.task.after.push(blockerId.task);
  if (edges.length > 0)
    warnings.add("Stories that list their dependencies wait only for those", "remove the lists to work in order");
  let previous: PlanTask | undefined;
  let lastOpen: PlanTask | undefined;
  // With blockers first, the order never contradicts a dependency, and so makes no cycle.
  for (const { task, needs } of blockersFirst(stories, edges)) {
    // A finished story holds nobody up, so the last open one is waited for too.
    if (edges.length === 0 || !needs)
      for (const blocker of new Set([previous, lastOpen])) if (blocker) task.after.push(blocker);
    if (task.status === "REJECTED" || task.status === "DEFERRED") continue;
    previous = task;
    if (task.status !== "CLOSED") lastOpen = task;
  }
}
