import type { Context, Scope } from "../context/context";
import { checkHostStep } from "../hosts/failures";
import type { EventReaders, EventType } from "./events";

const showTask = ({ task }: { task: string }): string => `mu task show ${task}`;

/** The events that run the notify command, each with the command that deals with it. */
export const FOR_A_PERSON: EventReaders<string> = {
  "agent.dialog": ({ agent }) => `mu agent attach ${agent}`,
  "account.refused": ({ agent }) => `mu agent show ${agent}`,
  "agent.died": ({ agent }) => `mu agent restart ${agent}`,
  // Most breaks mend by themselves, so `host.lost` is no alert.
  "host.timed_out": ({ host }) => checkHostStep(host).command,
  "question.asked": ({ id }) => `mu reply ${id} <text>`,
  "plan.proposed": showTask,
  "pr.stuck": () => "mu pr",
  "review.needed": ({ task }) => `mu diff ${task}`,
  "task.failed": showTask,
  "run.finished": () => "mu state",
};

/** The same for a lead that has a pane. Questions and plans reach it as messages of their own. */
export const FOR_THE_LEAD: EventReaders<string> = {
  "agent.dialog": FOR_A_PERSON["agent.dialog"],
  "account.limited": () => "mu state",
  "account.refused": FOR_A_PERSON["account.refused"],
  "host.timed_out": FOR_A_PERSON["host.timed_out"],
  "review.needed": FOR_A_PERSON["review.needed"],
  "task.closed": showTask,
  "task.failed": showTask,
  "task.reaped": showTask,
  "run.finished": FOR_A_PERSON["run.finished"],
};

/** Marks the newest log entry as an alert, if anyone listens. The next process to call `afterCommit` passes it on. */
export function raiseAlert({ store, workstream }: Scope, type: EventType): void {
  if (!(type in FOR_A_PERSON || type in FOR_THE_LEAD)) return;
  store.run(
    `INSERT INTO alerts (seq) SELECT (SELECT max(seq) FROM log) FROM workstreams w WHERE id = ? AND (notify IS NOT NULL
     OR EXISTS (SELECT 1 FROM agents WHERE workstream_id = w.id AND name = 'lead' AND closed_at IS NULL))`,
    workstream.id,
  );
}

export const hasAlerts = ({ store }: Context): boolean => store.number("SELECT count(*) FROM alerts") > 0;

/** Empties the list of alerts, and gives their log entries' places, oldest first. */
export function takeAlerts({ store }: Context): { seq: number; workstreamId: number }[] {
  return store.write(() => {
    const alerts = store.all<{ seq: number; workstreamId: number }>(
      "SELECT seq, workstream_id FROM alerts CROSS JOIN log USING (seq) ORDER BY seq",
    );
    store.run("DELETE FROM alerts");
    return alerts;
  });
}
