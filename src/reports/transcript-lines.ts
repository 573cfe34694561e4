import { clock } from "../base/text";
import type { Conversation, Transcript, Turn } from "./transcript";

/** A line of a transcript, with what it is, so that the command and the dashboard can each colour it. */
export interface TranscriptLine {
  kind: "heading" | "label" | "tool" | "failure" | "text" | "detail";
  text: string;
}

const LABELS = {
  prompt: "Prompt",
  answer: "Answer",
  thought: "Thought",
  error: "Error",
  screen: "Scrollback of its whole pane",
};

/** What was said is indented, so that none of it can pass for a heading or a turn of its own. */
const indented = (kind: "text" | "detail", margin: string, text: string | undefined): TranscriptLine[] =>
  text ? text.split("\n").map((line) => ({ kind, text: `${margin}${line}`.trimEnd() })) : [];

function linesOfTurn(turn: Turn): TranscriptLine[] {
  const time = clock(turn.at);
  if (turn.kind !== "tool") {
    const label: TranscriptLine = {
      kind: turn.kind === "error" ? "failure" : "label",
      text: `${time} ${LABELS[turn.kind]}`,
    };
    return [label, ...indented(turn.kind === "thought" ? "detail" : "text", "    ", turn.text)];
  }
  const { tool, text, hasFailed, input, output } = turn;
  return [
    { kind: hasFailed ? "failure" : "tool", text: `${time} ${tool}${hasFailed ? " (failed)" : ""}: ${text}` },
    ...indented("detail", "    > ", input),
    ...indented("detail", "    ", output),
  ];
}

function headingOf(conversation: Conversation, all: Conversation[]): string {
  const { agentName, cli, purpose, startedAt } = conversation;
  const number = all.filter((each) => each.purpose === purpose).indexOf(conversation) + 1;
  const what = purpose ? `${purpose === "review" ? "Review" : "Attempt"} ${number}, by ` : "";
  return `${what}${agentName} (${cli}), ${new Date(startedAt).toDateString()}`;
}

function remarkOn({ source, turns }: Conversation): TranscriptLine[] {
  if (turns.length === 0) return [{ kind: "detail", text: "Nothing was said" }];
  return source === "mu"
    ? [{ kind: "detail", text: "No record of the program's own was found, so this is what mu kept" }]
    : [];
}

export function transcriptLines({ name, conversations }: Transcript): TranscriptLine[] {
  if (conversations.length === 0) return [{ kind: "text", text: `No agent has worked on ${name}` }];
  return conversations
    .flatMap((conversation): TranscriptLine[] => [
      { kind: "text", text: "" },
      { kind: "heading", text: headingOf(conversation, conversations) },
      ...remarkOn(conversation),
      ...conversation.turns.flatMap(linesOfTurn),
    ])
    .slice(1);
}
