import type { Attention } from "../reports/attention";
import type { Line } from "./text";

/** What a row is about, and so what a key acts on. */
export interface Subject {
  agent?: string;
  task?: string;
  attention?: Attention;
}

export interface Row {
  /** The cursor stays with it when rows come and go. */
  key?: string;
  line: Line;
  /** Said after the line, where the panel is wide enough for it to be of use. */
  aside?: string;
  /** It stands at the right edge. */
  tail?: Line;
  /** Without one, the row cannot be selected. */
  subject?: Subject;
}
