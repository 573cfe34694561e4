import { oncePer } from "../base/list";
import { plural } from "../base/text";
import type { Branch, Headline, Outline } from "../tasks/outline";
import { isUnfinished } from "../tasks/task";
import type { Board } from "./board";
import { markOfTask } from "./marks";
import type { Row } from "./row";
import { dim, styled } from "./text";

// Deeper levels show their number instead, so that names stay in sight.
const DEEPEST_INDENT = 6;

function stem(forks: boolean[]): string {
  if (forks.length === 0) return "";
  const above = forks.slice(0, -1).slice(0, DEEPEST_INDENT - 1);
  const depth = forks.length > DEEPEST_INDENT ? `${forks.length} ` : "";
  return `${above.map((goesOn) => (goesOn ? "│ " : "  ")).join("")}${forks.at(-1) ? "├─" : "└─"}${depth}`;
}

function taskRow(task: Headline, indent = "", key = task.name): Row {
  const { sign, word, style } = markOfTask(task);
  const outcome = task.landing === "landed" ? "landed" : word;
  const state = task.status === "IN_PROGRESS" ? task.ownerName : outcome;
  return {
    key,
    line: [dim(indent), styled(style, `${sign} `), task.name],
    aside: task.title,
    tail: [styled(style, ` ${state ?? word}`)],
    subject: { task: task.name },
  };
}

function branchRow({ task, forks, isRepeat }: Branch, goal = ""): Row {
  if (isRepeat) return { line: [dim(`${stem(forks)}${markOfTask(task).sign} ${task.name} (see above)`)] };
  // A finished task may stand under several tracks.
  return taskRow(task, stem(forks), isUnfinished(task) ? task.name : `${goal}/${task.name}`);
}

const heading = (title: string, rest = ""): Row => ({ line: [styled("bold", title), dim(rest)] });
const more = (what: string): Row => ({ line: [dim(`… ${what}: / finds any task`)] });

const outlineRows = ({ track, branches, omitted }: Outline, index: number): Row[] => [
  heading(`Track ${index + 1}`, `  ${plural(track.size, "task")}, ${track.readyCount} ready`),
  ...branches.map((branch) => branchRow(branch, track.goals[0])),
  ...(omitted > 0 ? [more(`${omitted} more`)] : []),
];

function graphRows({ outlines, counts, closed }: Board["graph"]): Row[] {
  const single = outlines.filter(({ branches }) => branches.length === 1);
  const singleRows = single.flatMap(({ branches }) => branches.map((branch) => branchRow(branch)));
  const closedRows = closed.map((task) => taskRow(task));
  const group = (title: string, rows: Row[]): Row[] => (rows.length > 0 ? [heading(title), ...rows] : []);
  return [
    ...outlines.filter((outline) => !single.includes(outline)).flatMap(outlineRows),
    ...group("On their own", singleRows),
    ...(counts.tracks > outlines.length ? [more(plural(counts.tracks - outlines.length, "more track"))] : []),
    ...group("Last closed", closedRows),
  ];
}

const rowsOf = oncePer(graphRows);

/** Each track as a tree, with what a task waits for under it. A filter's matches are a plain list. */
export const trackRows = ({ graph, matches }: Board): Row[] => matches?.map((task) => taskRow(task)) ?? rowsOf(graph);
