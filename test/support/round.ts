import { parseCrew } from "../../src/run/crew-plan";

export const NOW = 10_000_000;

/** What a run's rules are given: a crew of two with nothing to do, but for these fields. */
export const round = (fields) => ({
  ...{ now: NOW, startedAt: 100, once: false, crew: parseCrew(null, 2), size: 2, mostAttempts: 3, earlyDeaths: 0 },
  ...{ agents: [], registered: fields.agents ?? [], extraRoles: [], nextTasks: [], outOfAttempts: [], toLand: [] },
  ...{ underWay: [], paused: [], awaitsRetry: false, isOverBudget: false, isFinished: false },
  ...fields,
});
