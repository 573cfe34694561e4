import type { GateLog } from "../../landing/gate-log";
import type { Note } from "../../tasks/notes";
import type { Report } from "../report/report";
import type { Span } from "../spans";
import type { Turn } from "../transcript";

/** By which mu knows a file for a page of its own. */
export const GENERATOR = '<meta name="generator" content="Muster">';

/** One turn of a conversation, or mu's own heading or mark between two. */
export interface Said {
  kind: Turn["kind"] | "heading";
  text: string;
}

/** What only the page shows of a task. Each text has been cut to its share of the file. */
export interface TaskDetails {
  blockedBy: string[];
  description: string;
  notes: Note[];
  patch: string;
  /** Whether the patch ends before the work does. */
  isPatchCut: boolean;
  gate: GateLog | null;
  conversation: Said[];
}

/** A stretch of the timeline. */
export interface Bar extends Pick<Span, "from" | "to" | "task"> {
  lane: string;
  kind: Span["activity"] | "gate_failed" | "review";
  label: string;
}

export interface PageData {
  report: Report;
  details: Map<string, TaskDetails>;
  bars: Bar[];
  writtenAt: number;
}
