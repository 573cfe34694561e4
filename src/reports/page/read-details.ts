import type { Scope } from "../../context/context";
import { gateLogOf } from "../../landing/gate-log";
import { allEdges } from "../../tasks/edges";
import { neighboursIn } from "../../tasks/graph";
import { type Note, notesOf } from "../../tasks/notes";
import { patchOfEach } from "../../vcs/ranges";
import type { TaskReading } from "../report/standing";
import { askAboutWork } from "../report/work";
import { type Conversation, conversationOfTask, type Turn } from "../transcript";
import { cutConversation, cutText } from "./cut";
import type { Said, TaskDetails } from "./data";

/** In characters: for each of diffs, gate logs, notes and conversations in the whole page, and for one task's. */
const MOST = { inPage: 4_000_000, inTask: 200_000 };
const LEAST = { inTask: 1000, inNote: 200 };

const toSaid = (turn: Turn): Said => ({
  kind: turn.kind,
  text: turn.kind === "tool" ? `${turn.tool}${turn.hasFailed ? " (failed)" : ""}: ${turn.text}` : turn.text,
});

function flatten(conversations: Conversation[]): Said[] {
  let attempts = 0;
  return conversations.flatMap(({ purpose, agentName, turns }): Said[] => {
    const what = purpose === "review" ? "Review" : `Attempt ${++attempts}`;
    return turns.length > 0 ? [{ kind: "heading", text: `${what}, by ${agentName}` }, ...turns.map(toSaid)] : [];
  });
}

function readNotes(scope: Scope, { task, standing }: TaskReading, most: number): Note[] {
  const notes = notesOf(scope, task);
  const quoted = /\n.+/s.exec(standing.why ?? "")?.[0];
  const mostInNote = Math.max(LEAST.inNote, most / notes.length);
  return notes.map((note) => {
    const content = quoted ? note.content.replace(quoted, " [the lines that are quoted above]") : note.content;
    return { ...note, content: cutText(content, mostInNote, `mu task notes ${task.name}`) };
  });
}

export async function readDetails(scope: Scope, readings: TaskReading[]): Promise<Map<string, TaskDetails>> {
  const started = readings.filter(({ task, submissions }) => task.claimedAt !== null || submissions.length > 0);
  const share = Math.max(LEAST.inTask, Math.min(MOST.inTask, Math.floor(MOST.inPage / started.length)));
  // Copied, since a slice would keep all of git's output in memory.
  const patches = await askAboutWork(scope, readings, async (gitStore, ranges) =>
    (await patchOfEach(gitStore, ranges)).map((patch) => Buffer.from(patch.slice(0, share + 1)).toString()),
  );
  const names = new Map(readings.map(({ task }) => [task.id, task.name]));
  const blockers = neighboursIn(allEdges(scope), "up");

  function detailsOf(reading: TaskReading): TaskDetails {
    const { task, submissions } = reading;
    const { id, name, description } = task;
    const patch = patches.get(name)?.join("\n") ?? "";
    const isPatchCut = patch.length > share;
    const gate = submissions.length > 0 ? gateLogOf(scope, task) : null;
    return {
      blockedBy: blockers(id).flatMap((each) => names.get(each) ?? []),
      description: cutText(description, share, `mu task show ${name}`),
      notes: readNotes(scope, reading, share),
      patch: isPatchCut ? patch.slice(0, patch.lastIndexOf("\n", share) + 1) : patch,
      isPatchCut,
      gate: gate && { ...gate, text: cutText(gate.text, share, `mu task show ${name} --gate-log`) },
      conversation: cutConversation(flatten(conversationOfTask(scope, task)), share, `mu transcript ${name}`),
    };
  }
  return new Map(readings.map((reading) => [reading.task.name, detailsOf(reading)]));
}
