import { AGENT_MARKS, type Mark, TASK_MARKS } from "./marks";
import type { Panel } from "./panel";
import { type Line, styled } from "./text";

const KEYS = {
  "↑ ↓ j k": "move, or scroll (also PgUp, PgDn, g, G)",
  "Tab ← →": "go to the next list",
  Enter: "fill the screen with the selected pane or task",
  a: "attach to the agent's pane; detach to come back",
  s: "send the agent a message",
  "y n": "approve or deny its dialog; approve a plan or work, or send it back",
  r: "reply to a question",
  d: "dispatch the selected task, or the best one to the selected agent",
  "l L": "land the selected work, or all that waits",
  R: "restart a dead agent",
  P: "pause the whole crew, or end the pause",
  "/": "filter the agents, tasks and log; Esc clears it",
  w: "switch workstream",
  q: "quit; the agents go on",
};

const label = (text: string): Line => [styled("cyan", text.padEnd(9))];
const legend = (marks: Mark[]): Line => marks.flatMap(({ sign, word, style }) => [styled(style, sign), ` ${word} `]);

export const HELP: Panel = {
  title: "Keys",
  rows: [
    ...Object.entries(KEYS).map(([keys, meaning]) => [...label(keys), meaning]),
    [],
    [...label("Agents"), ...legend(Object.values(AGENT_MARKS))],
    [...label("Tasks"), ...legend(Object.values(TASK_MARKS))],
    [...label(""), "In a track, what a task waits for is drawn under it."],
  ].map((line) => ({ line })),
};
