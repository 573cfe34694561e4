import { formatDuration } from "../../base/text";
import type { RunTime, TimeSpent } from "../../reports/run-time";
import { lines } from "../output";

const NAMES: Record<keyof TimeSpent, string> = {
  agents: "agents at work",
  gate: "the gate alone",
  setup: "set-up",
  limits: "usage limits",
  people: "waiting for a person",
  other: "starting agents, and mu",
};

const duration = (seconds: number): string => formatDuration(seconds * 1000);

export function describeRunTime({ seconds, spent, secondsWithMoreAgents, limitedBy }: RunTime): string {
  const verdicts = {
    agents: `More agents would have helped: at best it would have taken ${duration(secondsWithMoreAgents)}`,
    gate: "More agents would not have helped. A quicker gate or a larger --batch would",
    plan: "More agents would not have helped, as most of the time went to one chain of tasks, or to waiting",
  };
  const shares = (Object.keys(NAMES) as (keyof TimeSpent)[])
    .map((key) => ({ key, percent: Math.round((100 * spent[key]) / seconds) }))
    .filter(({ percent }) => percent > 0)
    .map(({ key, percent }) => `${String(percent).padStart(3)}%  ${NAMES[key]} (${duration(spent[key])})`);
  return lines(...shares, verdicts[limitedBy]);
}
