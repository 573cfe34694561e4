import { footer, header } from "./bars";
import type { Dashboard, Page } from "./dashboard";
import { detailPanel } from "./detail";
import { HELP } from "./help";
import { bodyOf, hasBoxes, layOut, type PanelName, type Size } from "./layout";
import type { ListName } from "./lists";
import { type Block, drawPanel, insideOf, type Panel } from "./panel";
import type { Row } from "./row";
import { dim, fitLine, styled } from "./text";
import type { View } from "./view";

const SMALLEST: Size = { width: 40, height: 14 };

const hint = (words: string, command = ""): Row => ({ line: [dim(words), styled("cyan", command)] });

const whenEmpty = (runCommand: string): Record<ListName, Row[]> => ({
  attention: [],
  agents: [hint("None yet. Start a crew: ", runCommand), hint("or one: ", "mu agent spawn <name>")],
  tracks: [hint("Add a task: ", "mu task add -t <title>"), hint("or a plan: ", "mu task import <file>")],
  landing: [hint("Nothing waits.")],
});

const detailOf = (view: View, inside: Size): Panel =>
  detailPanel(view.cursor.row?.subject, view.detail, view.feed.board.agents, inside);

/** The detail as it fills the screen, and how far down it can be scrolled. */
export function detailOnPage(view: View, page: Page, size: Size): { panel: Panel; lastTop: number } {
  const { width, height } = insideOf(bodyOf(size), hasBoxes(size));
  const panel = detailOf(view, { width, height });
  const top = (page.name === "detail" ? page.top : undefined) ?? panel.top;
  return { panel: { ...panel, top, accent: "cyan" }, lastTop: Math.max(0, panel.rows.length - height) };
}

function boardBlocks(view: View, size: Size): Block[] {
  const { lists, cursor, filter } = view;
  const { agents, graph, runCommand } = view.feed.board;
  const isBoxed = hasBoxes(size);
  const filtered = filter ? `/${filter}` : undefined;
  const hintsFor = (name: ListName): Row[] => (filter ? [hint("No match.")] : whenEmpty(runCommand)[name]);
  const list = (name: ListName, title: string, remark: string | number): Panel => ({
    title,
    remark: name === "attention" ? String(remark) : (filtered ?? String(remark || "")),
    rows: lists[name].length > 0 ? lists[name] : hintsFor(name),
    selected: cursor.list === name ? cursor.row : undefined,
  });
  const busy = agents.filter(({ status }) => status === "busy").length;
  const panels: Record<PanelName, (inside: Size) => Panel> = {
    attention: () => ({ ...list("attention", "Needs you", lists.attention.length), accent: "yellow" }),
    agents: () => list("agents", "Agents", agents.length && `${busy} of ${agents.length} busy`),
    tracks: () => list("tracks", "Tracks", graph.counts.tracks),
    landing: () => list("landing", "To land", graph.toLand.length),
    detail: (inside) => detailOf(view, inside),
    log: () => ({ title: "Log", remark: filtered, rows: lists.log, top: Infinity }),
  };
  const layout = layOut(size, lists);
  return (Object.keys(panels) as PanelName[]).flatMap((name) => {
    const area = layout[name];
    return area?.height ? drawPanel(panels[name](insideOf(area, isBoxed)), area, isBoxed) : [];
  });
}

function workstreamsPanel({ choices, index }: Page & { name: "workstreams" }): Panel {
  const width = Math.max(0, ...choices.map(({ name }) => name.length));
  const rows = choices.map(({ name, repo }): Row => ({ line: [name.padEnd(width + 2), dim(repo)] }));
  const start = hint("Start one in a project's folder: ", "mu workstream init <name>");
  return { title: "Workstreams", rows: [...rows, hint(""), start], selected: rows[index] };
}

function bodyBlocks({ page, view }: Dashboard, size: Size): Block[] {
  const whole = (panel: Panel): Block[] => [drawPanel(panel, bodyOf(size), hasBoxes(size))];
  if (page.name === "workstreams") return whole(workstreamsPanel(page));
  if (page.name === "help" || !view) return whole(HELP);
  return page.name === "detail" ? whole(detailOnPage(view, page, size).panel) : boardBlocks(view, size);
}

/** All that is on the screen. A later block covers an earlier one. */
export function drawFrame(dashboard: Dashboard, size: Size): Block[] {
  const { width, height } = size;
  const strip = (y: number, lines: string[]): Block => ({ x: 0, y, width, height: lines.length, lines });
  if (width < SMALLEST.width || height < SMALLEST.height)
    return [strip(0, [fitLine([`Needs ${SMALLEST.width}x${SMALLEST.height}. q quits`], width)])];
  const last = footer(dashboard, width);
  return [strip(0, [header(dashboard, width)]), ...bodyBlocks(dashboard, size), strip(height - last.length, last)];
}
