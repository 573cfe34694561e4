import type { AgentRow } from "../agents/agent";
import { LEAD, RUN, SYSTEM } from "../base/limits";
import { stripControls } from "../base/text";
import type { LogEntry } from "../journal/log";
import { fromMuster } from "./from-muster";

export const LESSON = `You lead a crew of coding agents through the \`mu\` command. Plan the work, hand it out, and judge it; leave the editing to the crew.

Plan:
- mu task add --title "<title>" --description "<all that a newcomer needs>" [--blocked-by <ids>] [--files <globs>] [--check <command>] [--needs-plan]
- mu task import <plan.md>, where each "## heading" is a task, with "after: <ids>" under it
- mu workstream set --gate "<the project's test command>"
- mu memory add "<a fact that every worker should know>"

Hand out and land:
- mu run --once lands finished work, starts agents, and gives each a ready task. Run it at the start, and whenever a task has closed.
- By hand: mu agent spawn <name> --workspace; mu dispatch <task> --to <name>; mu diff <task>; mu land <task>

You get a message when a task closes or fails, an agent shows a dialog, or a worker asks or has a plan. So never poll or sleep: end your turn.
- A question: mu reply <id> "<answer>"
- A plan: mu task approve <task>, or mu task revise <task> "<what to change>"
- Work that waits for your approval: read mu diff <task>, then the same two commands
- A dialog: mu agent read <name>, then mu agent approve <name> or mu agent deny <name>
- A failure: mu task show <task>, improve it with mu task note or mu task update, then mu task open <task>
- To steer a worker: mu agent send <name> "<text>"

mu state shows how things stand. Every verb has --help, and an error names the command to try next.`;

/** For a program that takes no instructions at its start. */
export const lessonAsPrompt = (lead: AgentRow, goal: string | undefined): string =>
  fromMuster(lead, "How to lead", LESSON, goal ? `Your goal: ${goal}` : "");

export const NEWS_HEADER = "News from mu";

export function newsForLead({ source, payload }: LogEntry, command: string): string {
  const who = [SYSTEM, LEAD, RUN].includes(source) ? "" : `${source}: `;
  return `${who}${stripControls(payload)}\nSee: ${command}`;
}
