import type { Transcript } from "../../reports/transcript";
import { type TranscriptLine, transcriptLines } from "../../reports/transcript-lines";
import { colors } from "../output";

const STYLES: Record<TranscriptLine["kind"], (text: string) => string> = {
  heading: colors.bold,
  label: colors.cyan,
  tool: colors.dim,
  detail: colors.dim,
  failure: colors.red,
  text: String,
};

export const describeTranscript = (transcript: Transcript): string =>
  transcriptLines(transcript)
    .map(({ kind, text }) => STYLES[kind](text))
    .join("\n");
