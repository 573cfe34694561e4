import { type Command, nested, type Server, tryTmux } from "./client";
import { hasMark, LABEL, type PaneAddress } from "./panes";

export interface Label extends PaneAddress {
  /** Outside this session the pane is left as it is. */
  session: string;
  text: string;
}

// A window keeps its name, by which people and scripts find it. Only its entry in the status bar changes.
const IS_ALONE = `#{&&:#{==:#{window_panes},1},#{${LABEL}}}`;
const ENTRY = `#I:#{?${IS_ALONE},#{${LABEL}},#W#{P:#{?${LABEL}, [#{${LABEL}}],}}}#{?window_flags,#F, }`;

// tmux refuses a command line over about 16 KB, and one label takes up to 800 bytes of it.
const LABELS_PER_CALL = 16;

/** tmux expands no format in an option's value, but the status bar would still obey a `#[style]` there. */
export const labelText = (text: string): string => text.replace(/[#\p{Cc}]/gu, "");

const toCommand = ({ paneId, mark, session, text }: Label): Command => [
  ...["if-shell", "-F", "-t", paneId, `#{&&:${hasMark(mark)},#{==:#{session_name},${session}}}`],
  nested(
    ["set-option", "-p", "-t", paneId, LABEL, text],
    ["set-option", "-w", "-t", paneId, "window-status-format", ENTRY],
    ["set-option", "-w", "-t", paneId, "window-status-current-format", ENTRY],
  ),
];

/** Never fails: a label that was not set is found wrong by the next reconcile. */
export async function setLabels(server: Server, labels: Label[]): Promise<void> {
  for (let start = 0; start < labels.length; start += LABELS_PER_CALL)
    await tryTmux(server, labels.slice(start, start + LABELS_PER_CALL).map(toCommand));
}
