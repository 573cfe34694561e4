import type { ListName, Lists } from "./lists";

export interface Size {
  width: number;
  height: number;
}
export interface Area extends Size {
  x: number;
  y: number;
}
export type PanelName = ListName | "detail" | "log";
export type Layout = Partial<Record<PanelName, Area>>;

/** Below this, panels have a rule for a heading and no box, which saves a row each. */
export const hasBoxes = ({ width, height }: Size): boolean => width >= 110 && height >= 30;

/** Cuts an area in two, with so many rows above. */
function cutRows(area: Area, rows: number): [Area, Area] {
  const height = Math.max(0, Math.min(area.height, Math.round(rows)));
  return [
    { ...area, height },
    { ...area, y: area.y + height, height: area.height - height },
  ];
}

function cutColumns(area: Area, share: number, gap = 0): [Area, Area] {
  const width = Math.round(area.width * share);
  return [
    { ...area, width },
    { ...area, x: area.x + width + gap, width: area.width - width - gap },
  ];
}

/** Side by side, two lists on a narrow screen would have no room for titles. */
function stack(area: Area, lists: Lists): [Area, Area, Area] {
  const agentsHeight = 1 + Math.max(1, lists.agents.length);
  const tracksHeight = 1 + Math.max(2, lists.tracks.length);
  const [upper, lower] = cutRows(area, Math.min(agentsHeight + tracksHeight, area.height * 0.52));
  const agentsShare = Math.max(upper.height / 2, upper.height - tracksHeight);
  return [...cutRows(upper, Math.min(agentsHeight, agentsShare)), lower];
}

function sideBySide(area: Area, lists: Lists): [Area, Area, Area] {
  const needed = 1 + Math.max(2, lists.agents.length, lists.tracks.length);
  const [upper, lower] = cutRows(area, Math.min(needed, area.height * 0.45));
  return [...cutColumns(upper, 0.48, 1), lower];
}

function compact(body: Area, lists: Lists): Layout {
  const [attention, rest] = cutRows(body, lists.attention.length && 1 + Math.min(lists.attention.length, 3));
  const [agents, tracks, lower] = (body.width < 110 ? stack : sideBySide)(rest, lists);
  const [detail, bottom] = cutRows(lower, lower.height - Math.max(lower.height > 4 ? 3 : 2, lower.height * 0.35));
  const [landing, log] = lists.landing.length > 0 ? cutColumns(bottom, 0.36, 1) : [undefined, bottom];
  return { attention, agents, tracks, detail, landing, log };
}

function boxed(body: Area, lists: Lists): Layout {
  const [attention, rest] = cutRows(body, lists.attention.length && 2 + Math.min(lists.attention.length, 6));
  const agentsHeight = 2 + Math.max(2, lists.agents.length);
  const hasOwnColumn = body.width >= 160 && agentsHeight > rest.height * 0.4;
  const [left, right] = cutColumns(rest, hasOwnColumn ? 0.58 : 0.46);
  const [agents, tasks] = hasOwnColumn
    ? cutColumns(left, 0.42)
    : cutRows(left, Math.min(agentsHeight, left.height * 0.4));
  const [tracks, landing] = cutRows(tasks, tasks.height - 2 - Math.max(1, Math.min(lists.landing.length, 4)));
  const [detail, log] = cutRows(right, right.height * 0.64);
  return { attention, agents, tracks, landing, detail, log };
}

/** The rows between the header and the line of keys. */
export const bodyOf = ({ width, height }: Size): Area => ({ x: 0, y: 1, width, height: height - 2 });

/** Where each panel goes, given how many rows each list has. */
export function layOut(size: Size, lists: Lists, hasRunLine: boolean): Layout {
  const [, body] = cutRows(bodyOf(size), Number(hasRunLine));
  return (hasBoxes(size) ? boxed : compact)(body, lists);
}
