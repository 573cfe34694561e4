import { plural } from "../base/text";
import { RUN_ENDINGS } from "../reports/last-run";
import type { Board } from "./board";
import type { Dashboard } from "./dashboard";
import { age } from "./marks";
import { colors, dim, fitLine, type Line, lastColumns, styled, wrap } from "./text";
import type { View } from "./view";

function progress({ feed }: View, width: number): Line {
  const { tasks, closed, rejected, inProgress, ready, blocked } = feed.board.graph.counts;
  const cells = width >= 110 ? 30 : 10;
  const share = (count: number): number => Math.floor((count / Math.max(1, tasks - rejected)) * cells);
  const done = share(closed);
  const begun = share(closed + inProgress);
  const counts = [`${inProgress} in progress`, `${ready} ready`, ...(width >= 110 ? [`${blocked} blocked`] : [])];
  return [
    styled("green", "█".repeat(done)),
    styled("cyan", "▒".repeat(begun - done)),
    dim("░".repeat(cells - begun)),
    styled("bold", ` ${closed}/${tasks} closed`),
    dim(counts.map((count) => ` · ${count}`).join("")),
  ];
}

function pullMark({ pullRequest: pull }: Board): Line {
  if (!pull) return [];
  if (pull.state !== "open") return [dim(`#${pull.number} ${pull.state}  `)];
  const marks = { passed: styled("green", "✓"), failed: styled("red", "✗"), pending: dim("…"), none: dim("open") };
  return [`#${pull.number} ${pull.isDraft ? "draft " : ""}`, marks[pull.checks], "  "];
}

export function header({ view }: Dashboard, width: number): string {
  const badge = colors.inverse(colors.cyan(colors.bold(" mu ")));
  if (!view) return badge;
  const { name, target } = view.scope.workstream;
  const needs = view.feed.board.attention.length;
  const calm = needs > 0 ? styled("yellow", ` ${plural(needs, "thing")} for you `) : dim(" nothing needs you ");
  const place = [styled("bold", ` ${name}`), dim(target ? ` → ${target}  ` : "  "), ...pullMark(view.feed.board)];
  return badge + fitLine([...place, ...progress(view, width)], width - 4, width >= 130 ? [calm] : []);
}

/** The line under the header, once there has been a run. */
export function runLine({ lastRun: { state, at }, runCommand }: Board, width: number): string | undefined {
  if (state === undefined) return undefined;
  if (state === "going") return fitLine([styled("cyan", " ● A run is going"), dim(`, for ${age(at)}`)], width);
  const words = `The last run ${RUN_ENDINGS[state]}`;
  const when = dim(state === "killed" ? "" : ` (${age(at)} ago)`);
  if (state === "done") return fitLine([styled("green", ` ✓ ${words}`), when], width, [dim(" mu report ")]);
  const tail = ` ${runCommand} `;
  return fitLine(
    [styled("yellow", ` ■ ${words}`), when],
    width,
    words.length + tail.length + 16 > width ? [] : [dim(tail)],
  );
}

function hintsFor({ page, view }: Dashboard, width: number): string[] {
  if (page.name === "reading") return ["↑↓ scroll", "G end", "Esc back"];
  if (page.name === "workstreams") return ["↑↓ move", "Enter open", ...(view ? ["Esc back"] : [])];
  const { agent, task, attention } = view?.cursor.row?.subject ?? {};
  const taskActs = attention?.kind === "failed_task" ? ["o retry"] : ["d dispatch", "l land"];
  const acts = [
    ...(agent ? ["a attach", "s send"] : []),
    ...(task ? taskActs : []),
    ...(agent || task ? ["t transcript"] : []),
  ];
  if (page.name === "detail") return ["↑↓ scroll", "Esc back", ...acts];
  const others = width >= 130 ? ["L land all", "w workstream"] : [];
  const moves = width >= 110 || acts.length < 2 ? ["Tab next", "Enter open"] : ["Enter open"];
  return [...moves, ...acts, view?.filter ? "Esc unfilter" : "/ filter", ...others];
}

const drawHints = (hints: string[]): Line =>
  hints.flatMap((hint) => [
    styled("cyan", ` ${hint.slice(0, hint.indexOf(" "))}`),
    dim(`${hint.slice(hint.indexOf(" "))} `),
  ]);

const MOST_NOTICE_LINES = 3;

/** The last line: a prompt, else news of an action, else the keys. Long news takes the lines above too. */
export function footer(dashboard: Dashboard, width: number): string[] {
  const { prompt, notice, running } = dashboard;
  if (prompt) {
    const room = Math.max(8, width - prompt.label.length - 28);
    const typed = prompt.text === undefined ? "" : `${lastColumns(prompt.text, room)}█`;
    return [fitLine([styled("cyan", ` ${prompt.label} `), typed], width, drawHints(["Enter ok", "Esc cancel"]))];
  }
  if (notice)
    return wrap(notice.text.replace(/\s+/g, " "), width - 2)
      .slice(0, MOST_NOTICE_LINES)
      .map((line) => fitLine([" ", styled(notice.style, line)], width));
  const line =
    running.size > 0 ? [styled("cyan", ` ${[...running].join(", ")}…`)] : drawHints(hintsFor(dashboard, width));
  return [fitLine(line, width, drawHints(["? help", "q quit"]))];
}
