import { STEPS_TO_START } from "../workstreams/first-steps";
import { footer, header, runLine } from "./bars";
import type { Dashboard, Page } from "./dashboard";
import { detailPanel } from "./detail";
import { bodyOf, hasBoxes, layOut, type PanelName, type Size } from "./layout";
import type { ListName } from "./lists";
import { AGENT_MARKS, markOfAgent } from "./marks";
import { type Block, drawPanel, insideOf, type Panel } from "./panel";
import type { Row } from "./row";
import { dim, fitLine, styled } from "./text";
import type { View } from "./view";

const SMALLEST: Size = { width: 40, height: 14 };

const hint = (words: string, command = ""): Row => ({ line: [dim(words), styled("cyan", command)] });

const whenEmpty = (runCommand: string): Record<ListName, Row[]> => ({
  attention: [],
  agents: [hint("None yet. Start a crew: ", runCommand), hint("or one: ", "mu agent spawn <name>")],
  tracks: [
    hint("Have a plan written: ", "mu plan <goal>"),
    hint("or add a task: ", "mu task add -t <title>"),
    hint("or your own plan: ", "mu task import <file>"),
  ],
  landing: [hint("Nothing waits.")],
});

const detailOf = (view: View, inside: Size): Panel =>
  detailPanel(view.cursor.row?.subject, view.detail, view.feed.board, inside);

/** The detail or the reading as it fills the screen, and how far down it can be scrolled. */
export function wholePage(view: View, page: Page & { top?: number }, size: Size): { panel: Panel; lastTop: number } {
  const inside = insideOf(bodyOf(size), hasBoxes(size));
  const panel: Panel =
    page.name === "reading" ? { ...page.reading, rows: page.reading.rowsAt(inside.width) } : detailOf(view, inside);
  const lastTop = Math.max(0, panel.rows.length - inside.height);
  return { panel: { ...panel, top: page.top ?? panel.top, accent: "cyan" }, lastTop };
}

const strip = ({ width }: Size, y: number, lines: string[]): Block => ({ x: 0, y, width, height: lines.length, lines });

function boardBlocks(view: View, size: Size): Block[] {
  const { lists, cursor, filter } = view;
  const { agents, graph, runCommand, attention } = view.feed.board;
  const isBoxed = hasBoxes(size);
  const filtered = filter ? `/${filter}` : undefined;
  const hintsFor = (name: ListName): Row[] => (filter ? [hint("No match.")] : whenEmpty(runCommand)[name]);
  const list = (name: ListName, title: string, remark: string | number): Panel => ({
    title,
    remark: name === "attention" ? String(remark) : (filtered ?? String(remark || "")),
    rows: lists[name].length > 0 ? lists[name] : hintsFor(name),
    selected: cursor.list === name ? cursor.row : undefined,
  });
  const busy = agents.filter((agent) => markOfAgent(agent, attention) === AGENT_MARKS.busy).length;
  const panels: Record<PanelName, (inside: Size) => Panel> = {
    attention: () => ({ ...list("attention", "Needs you", lists.attention.length), accent: "yellow" }),
    agents: () => list("agents", "Agents", agents.length && `${busy} of ${agents.length} busy`),
    tracks: () => list("tracks", "Tracks", graph.counts.tracks),
    landing: () => list("landing", "To land", graph.toLand.length),
    detail: (inside) => detailOf(view, inside),
    log: () => ({ title: "Log", remark: filtered, rows: lists.log, top: Infinity }),
  };
  const ofRun = runLine(view.feed.board, size.width);
  const layout = layOut(size, lists, ofRun !== undefined);
  const blocks = (Object.keys(panels) as PanelName[]).flatMap((name) => {
    const area = layout[name];
    if (!area?.height) return [];
    const panel = panels[name](insideOf(area, isBoxed));
    return { ...drawPanel({ ...panel, top: view.tops[name] ?? panel.top }, area, isBoxed), name };
  });
  return ofRun === undefined ? blocks : [strip(size, 1, [ofRun]), ...blocks];
}

function workstreamsPanel({ choices, index }: Page & { name: "workstreams" }): Panel {
  const width = Math.max(0, ...choices.map(({ name }) => name.length));
  const rows = choices.map(({ name, repo }): Row => ({ line: [name.padEnd(width + 2), dim(repo)] }));
  const starts = STEPS_TO_START.map(({ intent, command }) => hint(`  ${intent}: `, command));
  const heading = hint("To start, in a project's folder:");
  return { title: "Workstreams", rows: [...rows, hint(""), heading, ...starts], selected: rows[index] };
}

function bodyBlocks({ page, view }: Dashboard, size: Size): Block[] {
  const whole = (panel: Panel): Block[] => [drawPanel(panel, bodyOf(size), hasBoxes(size))];
  if (page.name === "workstreams") return whole(workstreamsPanel(page));
  if (!view) return [];
  return page.name === "board" ? boardBlocks(view, size) : whole(wholePage(view, page, size).panel);
}

/** All that is on the screen. A later block covers an earlier one. */
export function drawFrame(dashboard: Dashboard, size: Size): Block[] {
  const { width, height } = size;
  if (width < SMALLEST.width || height < SMALLEST.height)
    return [strip(size, 0, [fitLine([`Needs ${SMALLEST.width}x${SMALLEST.height}. q quits`], width)])];
  const last = footer(dashboard, width);
  return [
    strip(size, 0, [header(dashboard, width)]),
    ...bodyBlocks(dashboard, size),
    strip(size, height - last.length, last),
  ];
}
