import type { Area, PanelName, Size } from "./layout";
import type { Row } from "./row";
import { colors, dim, fitLine, type Line, plainText, type Style, styled } from "./text";

/** Finished lines, and where they go. */
export interface Block extends Area {
  lines: string[];
  /** For the mouse: which of the board's panels it is, the rows in sight, and how far it is and can be scrolled. */
  name?: PanelName;
  shown?: { rows: Row[]; top: number; lastTop: number };
}

export interface Panel {
  title: string;
  /** Said after the title, more quietly. */
  remark?: string;
  rows: Row[];
  /** The first row in sight. Past the end means the last rows. It gives way to a selected row that it would hide. */
  top?: number;
  /** The row with the cursor. */
  selected?: Row;
  accent?: Style;
}

const WIDTH_FOR_ASIDES = 40;

/** The room for rows inside a panel. */
export const insideOf = ({ width, height }: Size, isBoxed: boolean): Size => ({
  width: width - (isBoxed ? 4 : 1),
  height: height - (isBoxed ? 2 : 1),
});

function wantedTop({ rows, selected, top }: Panel, height: number): number {
  if (!selected) return top ?? 0;
  const index = rows.indexOf(selected);
  return top !== undefined && index >= top && index < top + height ? top : index - Math.floor(height / 2);
}

export function drawPanel(panel: Panel, area: Area, isBoxed: boolean): Block {
  const { title, remark, rows, selected } = panel;
  const { width, height } = insideOf(area, isBoxed);
  const accent = panel.accent ?? (selected ? "cyan" : "dim");
  const edge = (text: string): string => colors[accent](text);
  const lastTop = Math.max(0, rows.length - height);
  const top = Math.max(0, Math.min(wantedTop(panel, height), lastTop));
  const below = rows.length - top - height;
  const hidden = panel.top === Infinity ? "" : `${top > 0 ? ` ↑${top}` : ""}${below > 0 ? ` ↓${below}` : ""}`;
  const heading: Line = [styled(accent, "─ "), styled("bold", title), dim(remark ? ` ${remark} ` : " ")];
  const scrollMarks = hidden ? [dim(`${hidden} `), styled(accent, "─")] : [];
  const rule = fitLine(heading, area.width - (isBoxed ? 2 : 0), scrollMarks, styled(accent, "─"));
  const body = Array.from({ length: Math.max(0, height) }, (_, index) => {
    const row = rows[top + index];
    const { line = [], tail = [], aside } = row ?? {};
    const words = aside && width >= WIDTH_FOR_ASIDES ? [...line, dim(`  ${aside}`)] : line;
    const margin = isBoxed ? " " : "";
    const text =
      row && row === selected
        ? colors.inverse(colors[accent](`▸${fitLine([plainText(words)], width, [plainText(tail)])}${margin}`))
        : ` ${fitLine(words, width, tail)}${margin}`;
    return isBoxed ? edge("│") + text + edge("│") : text;
  });
  const lines = isBoxed
    ? [edge("╭") + rule + edge("╮"), ...body, edge(`╰${"─".repeat(area.width - 2)}╯`)]
    : [rule, ...body];
  return { ...area, lines, shown: { rows: rows.slice(top, top + height), top, lastTop } };
}
