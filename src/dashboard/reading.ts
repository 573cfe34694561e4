import type { Scope } from "../context/context";
import { readTranscript } from "../reports/transcript";
import { type TranscriptLine, transcriptLines } from "../reports/transcript-lines";
import type { Row, Subject } from "./row";
import { type Style, styled, wrap } from "./text";

/** A text that fills the screen, and scrolls. */
export interface Reading {
  title: string;
  remark?: string;
  rowsAt(width: number): Row[];
}

const STYLES: Record<TranscriptLine["kind"], Style | undefined> = {
  heading: "bold",
  label: "cyan",
  tool: "blue",
  detail: "dim",
  failure: "red",
  text: undefined,
};

/** A line that is wrapped keeps its margin, so that its rest cannot pass for a turn of its own. */
function rowsOf({ kind, text }: TranscriptLine, width: number): Row[] {
  const style = STYLES[kind];
  const margin = "    ";
  const isIndented = text.startsWith(margin);
  return wrap(isIndented ? text.slice(margin.length) : text, width - margin.length).map((words, index) => ({
    line: [isIndented || index > 0 ? margin : "", style ? styled(style, words) : words],
  }));
}

export async function readingOfTranscript(scope: Scope, { task, agent }: Subject, full: boolean): Promise<Reading> {
  // What is read for a transcript is kept for as long as its scope, and the dashboard's lasts for hours.
  const transcript = await readTranscript({ ...scope }, task ?? agent ?? "", { full, agent: task === undefined });
  const lines = transcriptLines(transcript);
  let wrapped = { width: 0, rows: [] as Row[] };
  return {
    title: transcript.name,
    remark: full ? "transcript, in full" : "transcript",
    rowsAt(width) {
      if (wrapped.width !== width) wrapped = { width, rows: lines.flatMap((line) => rowsOf(line, width)) };
      return wrapped.rows;
    },
  };
}
