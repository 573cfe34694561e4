import { AGENT_MARKS, type Mark, TASK_MARKS } from "./marks";
import type { Reading } from "./reading";
import { type Line, type Style, styled, wrap } from "./text";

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
  o: "retry the selected task: open it again, with new attempts",
  "t T": "read the transcript of a task or an agent; T in full",
  R: "restart a dead agent",
  P: "pause the whole crew, or end the pause",
  "/": "filter the agents, tasks and log; Esc clears it",
  w: "switch workstream",
  mouse: "click to select, again to open; the wheel scrolls. Shift selects text",
  q: "quit; the agents go on",
};

const TERMS = {
  workstream: "one project's tasks, agents and settings",
  run: "mu run, which hands out tasks and lands their work until none is left",
  track: "tasks that wait for one another. What a task waits for is drawn under it",
  dispatch: "give a task to an idle agent, with its brief",
  land: "put a closed task's work on the target, if it passes the gate",
  target: "the branch after the arrow in the top line",
  gate: "the command, such as your tests, that work must pass to land",
  submission: "one saving of a task's work",
  lead: "whoever directs the crew: you, or the agent of mu lead",
};

const AGENT_STATES: Record<keyof typeof AGENT_MARKS, string> = {
  busy: "in the middle of a turn",
  needs_input: "waits for a prompt",
  free: "idle, and marked as available",
  needs_permission: "its program asks for a yes or a no",
  asking: "waits for your answer to its question",
  spawning: "its program is not ready yet",
  unreachable: "tmux cannot be asked about it",
  terminated: "its pane is gone, or its program exited",
};

const TASK_STATES: Record<keyof typeof TASK_MARKS, string> = {
  IN_PROGRESS: "an agent has it",
  ready: "all that it waits for is closed",
  needsPerson: "it has failed, and no run takes it until you retry it",
  OPEN: "it waits for another task",
  CLOSED: "its agent has finished. It reads landed once its work is on the target",
  REJECTED: "decided against. It still blocks those that wait for it",
  DEFERRED: "put off. It still blocks those that wait for it",
};

const LABEL_WIDTH = 15;

type Entry = [label: string, meaning: string, style?: Style];

const statesOf = <Key extends string>(marks: Record<Key, Mark>, meanings: Record<Key, string>): Entry[] =>
  (Object.keys(marks) as Key[]).map((key) => [
    `${marks[key].sign} ${marks[key].word}`,
    meanings[key],
    marks[key].style,
  ]);

const linesOf = (entries: Entry[], width: number): Line[] =>
  entries.flatMap(([label, meaning, style = "cyan"]) =>
    wrap(meaning, width - LABEL_WIDTH).map((words, index) => [
      styled(style, (index === 0 ? label : "").padEnd(LABEL_WIDTH)),
      words,
    ]),
  );

const SECTIONS: Record<string, Entry[]> = {
  Terms: Object.entries(TERMS),
  Agents: statesOf(AGENT_MARKS, AGENT_STATES),
  Tasks: statesOf(TASK_MARKS, TASK_STATES),
};

export const HELP: Reading = {
  title: "Keys",
  remark: "and below them, what the words mean",
  rowsAt: (width) =>
    [
      ...linesOf(Object.entries(KEYS), width),
      ...Object.entries(SECTIONS).flatMap(([title, entries]) => [
        [],
        [styled("bold", title)],
        ...linesOf(entries, width),
      ]),
    ].map((line) => ({ line })),
};
