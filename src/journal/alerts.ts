import type { Scope } from "../context/context";

/** The events that run the notify command, each with the command that deals with it. */
export const FOR_A_PERSON: Record<string, (data: Record<string, unknown>) => string> = {
  "agent.dialog": ({ agent }) => `mu agent attach ${agent}`,
  "agent.died": ({ agent }) => `mu agent restart ${agent}`,
  "question.asked": ({ id }) => `mu reply ${id} <text>`,
  "plan.proposed": ({ task }) => `mu task show ${task}`,
  "task.failed": ({ task }) => `mu task show ${task}`,
  "run.finished": () => "mu state",
};

/** The events that a lead with a pane is told of. Questions and plans reach it as messages of their own. */
export const FOR_THE_LEAD = ["task.closed", "task.failed", "task.reaped", "agent.dialog", "run.finished"];

/** Marks the newest log entry as one that someone is to hear of. It is told after the commit, by whoever gets there first. */
export function raiseAlert({ store, workstream }: Scope, type: string): void {
  if (!(type in FOR_A_PERSON || FOR_THE_LEAD.includes(type))) return;
  store.run(
    `INSERT INTO alerts (seq) SELECT (SELECT max(seq) FROM log) FROM workstreams w WHERE id = ? AND (notify IS NOT NULL
     OR EXISTS (SELECT 1 FROM agents WHERE workstream_id = w.id AND name = 'lead' AND closed_at IS NULL))`,
    workstream.id,
  );
}
