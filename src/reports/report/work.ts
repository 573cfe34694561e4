import { messageOf } from "../../base/errors";
import type { Scope } from "../../context/context";
import { projectGitStore } from "../../landing/work";
import { type Range, readableRanges } from "../../vcs/ranges";
import type { RepoLocation } from "../../vcs/run";
import { countingSubmissions, type TaskReading } from "./standing";

/** A patch is read whole before it is cut, so only this many are in memory at once. */
const RANGES_PER_CALL = 200;

function rangesOf({ task: { name }, submissions }: TaskReading): (Range & { name: string })[] {
  return countingSubmissions(submissions).flatMap(({ state, landedFrom, landedTo, base, commitId }) => {
    if (state === "landed" && landedFrom && landedTo) return { name, from: landedFrom, to: landedTo };
    return base ? { name, from: base, to: commitId } : [];
  });
}

/** What git says of each piece of each task's work, by the task's name. A repository that is gone costs only a warning. */
export async function askAboutWork<Answer>(
  scope: Scope,
  readings: TaskReading[],
  ask: (gitStore: RepoLocation, ranges: Range[]) => Promise<Answer[]>,
): Promise<Map<string, Answer[]>> {
  const answers = new Map<string, Answer[]>();
  const wanted = readings.flatMap(rangesOf);
  if (wanted.length === 0) return answers;
  try {
    const gitStore = projectGitStore(scope);
    const ranges = await readableRanges(gitStore, wanted);
    for (let start = 0; start < ranges.length; start += RANGES_PER_CALL) {
      const some = ranges.slice(start, start + RANGES_PER_CALL);
      for (const [index, answer] of (await ask(gitStore, some)).entries()) {
        const name = some[index]?.name ?? "";
        answers.set(name, [...(answers.get(name) ?? []), answer]);
      }
    }
  } catch (error) {
    scope.warn(`The report leaves out what the tasks changed, which could not be read. ${messageOf(error)}`);
  }
  return answers;
}
