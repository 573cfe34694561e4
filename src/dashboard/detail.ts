import { clock, listSome } from "../base/text";
import type { Note } from "../tasks/notes";
import { describeScrutiny } from "../tasks/reviews";
import type { Submission } from "../tasks/submissions";
import type { Board } from "./board";
import type { Detail, TaskDetail } from "./inspect";
import type { Size } from "./layout";
import { markOfAgent, markOfTask } from "./marks";
import type { Panel } from "./panel";
import type { Subject } from "./row";
import { dim, type Line, type Style, styled, wrap } from "./text";

const MOST_CHARACTERS = 4000;

const DIFF_STYLES: Record<string, Style> = { "+": "green", "-": "red", "@": "cyan" };

function diffLines(diff: string[]): Line[] {
  let isHeader = false;
  return diff.flatMap((line): Line[] => {
    isHeader = line.startsWith("diff --git ") || (isHeader && !line.startsWith("@@"));
    if (line.startsWith("diff --git ")) return [[styled("bold", line.replace(/^.* "?b\//, ""))]];
    if (isHeader) return /^(index|---|\+\+\+) /.test(line) ? [] : [[dim(line)]];
    const style = DIFF_STYLES[line[0] ?? ""];
    return [[style ? styled(style, line) : line]];
  });
}

function describeSubmission({ number, state, agentName, reason, heldBack }: Submission): string {
  const held = heldBack.length > 0 && `held back ${listSome(heldBack, 3)}`;
  return [`${number}. ${state}`, agentName, reason, held].filter(Boolean).join(" · ");
}

function taskLines({ task, blockers, notes, submissions, diff }: TaskDetail, width: number): Line[] {
  const waitsFor = blockers.filter(({ status }) => status !== "CLOSED").map(({ name }) => name);
  const isReady = Number(task.status === "OPEN" && !task.isGroup && waitsFor.length === 0);
  const { sign, word, style } = markOfTask({ ...task, isReady });
  const facts = [
    task.ownerName,
    task.landing && `landing ${task.landing}`,
    task.planSource !== "-" && task.planSource,
    `impact ${task.impact}`,
    `effort ${task.effortDays}d`,
  ];
  const prose = (text: string): Line[] =>
    wrap(text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text, width).map((line) => [line]);
  const noteLines = ({ author, content, createdAt }: Note): Line[] => [
    [dim(`${clock(createdAt)} `), styled("blue", author)],
    ...prose(content),
  ];
  const section = (title: string, lines: Line[]): Line[] =>
    lines.length > 0 ? [[], [styled("magenta", title)], ...lines] : [];
  return [
    [styled(style, `${sign} ${word}`), dim(` · ${facts.filter(Boolean).join(" · ")}`)],
    ...(task.needsPerson ? prose(task.needsPerson) : []),
    ...(waitsFor.length > 0 ? prose(`Waits for ${listSome(waitsFor)}`) : []),
    ...(task.description ? prose(task.description) : []),
    ...section("Submissions", submissions.map(describeSubmission).flatMap(prose)),
    ...section("Reviews and flags", submissions.flatMap(describeScrutiny).flatMap(prose)),
    ...section("Notes, newest first", notes.toReversed().flatMap(noteLines)),
    ...section("Diff", diffLines(diff)),
  ];
}

const FEW_ROWS = 10;

/** A pane is wider than its panel. Its rules and padding shrink, and its words wrap, so that none of a dialog's is lost. */
function paneLines(pane: string[], width: number, height: number): Line[] {
  const narrowed = (line: string): string =>
    line.replace(/([ ─━╌▀▄-])\1{7,}/g, (run) => run.slice(0, Math.max(2, run.length - (line.length - width))));
  return pane
    .filter((line) => height > FEW_ROWS || /[\p{L}\p{N}]/u.test(line))
    .flatMap((line) => wrap(line.length > width ? narrowed(line) : line, width))
    .map((line) => [line]);
}

/** The selected agent's pane from its bottom, or the selected task from its top. */
export function detailPanel(
  subject: Subject | undefined,
  detail: Detail | undefined,
  board: Board,
  { width, height }: Size,
): Panel {
  const toRows = (lines: Line[]): Panel["rows"] => lines.map((line) => ({ line }));
  if (detail && "task" in detail)
    return { title: detail.task.name, remark: detail.task.title, rows: toRows(taskLines(detail, width)) };
  const { attention } = subject ?? {};
  const said = attention && attention.kind !== "dialog" ? wrap(attention.message, width) : [];
  const words = said.map((line): Line => [styled("yellow", line)]);
  const agent = board.agents.find(({ name }) => name === subject?.agent);
  const pane = paneLines(detail?.pane ?? [], width, height);
  return {
    title: subject?.agent ?? subject?.task ?? "Selected",
    remark:
      agent &&
      [markOfAgent(agent, board.attention).word, agent.cli + (agent.host ? `@${agent.host}` : ""), ...agent.tasks].join(
        " · ",
      ),
    rows: toRows(
      subject ? [...pane, ...words] : [[dim("An agent's live pane shows here, or a task's notes and diff.")]],
    ),
    top: Infinity,
  };
}
