import { expect } from "vitest";
import { WORKERS } from "./stage";

const ON_ITS_WAY = ["in_review", "queued", "gating"];

export async function checkNothingIsLost({ stage, ledger, target }) {
  const elsewhere = [...ledger.files.keys()].filter(
    (file) => !target.includes(file) && !WORKERS.some((worker) => stage.holds(worker, file)),
  );
  if (elsewhere.length === 0) return;
  const saved = await stage.filesInRefs();
  expect(
    elsewhere.filter((file) => !saved.includes(file)),
    "These files are in no workspace and no ref",
  ).toEqual([]);
}

/** `shown` has, for each task that the step landed, the files that `mu diff` showed just before. */
export function checkTarget({ ledger, target }, targetBefore, shown) {
  expect(target, "Files have left the target").toEqual(expect.arrayContaining(targetBefore));
  const arrived = target.filter((file) => !targetBefore.includes(file));
  const unwanted = arrived.filter((file) => ![...ledger.files.get(file).tasks].some((name) => shown.has(name)));
  expect(unwanted, "These files landed, and are the work of no closed task that was landed").toEqual([]);
  const promised = new Set([...shown.values()].flat().filter((file) => !targetBefore.includes(file)));
  expect(arrived, "What landed is not what mu diff showed").toEqual([...promised].sort());
}

export function checkClosedWorkHasLanded({ ledger, tasks, target }, unapproved) {
  for (const { name, status } of tasks.values()) {
    if (unapproved.includes(name)) continue;
    const missing = status === "CLOSED" ? (ledger.owed.get(name) ?? []).filter((file) => !target.includes(file)) : [];
    expect(missing, `${name} is closed and handed these in, yet mu land left them off the target`).toEqual([]);
  }
}

function checkLandingField({ name, status, landing, submissions }) {
  const states = submissions.map(({ state }) => state).filter((state) => state !== "draft");
  const about = `${name} is ${status} and its landing ${landing}, with the submissions [${states}]`;
  const waiting = states.filter((state) => ON_ITS_WAY.includes(state));
  expect(waiting.length, about).toBe(landing === "pending" ? 1 : 0);
  if (landing === "pending") expect(status, about).toBe("CLOSED");
  else if (["landed", "failed"].includes(states.at(-1))) expect(landing, about).toBe(states.at(-1));
  else if (landing) expect(states, about).toContain(landing);
}

/** `seen` has each task's submissions as they last were, which outlasts a delete that is undone. */
export function checkSubmissions({ tasks, seen }) {
  const fixed = ({ number, agentName, base, commit }) => ({ number, agentName, base, commit });
  const outcome = ({ state, landedCommits }) => ({ state, landedCommits });
  for (const task of tasks.values()) {
    const [earlier, now] = [seen.get(task.name) ?? [], task.submissions];
    checkLandingField(task);
    expect(now.slice(0, earlier.length).map(fixed), `A submission of ${task.name} changed`).toEqual(earlier.map(fixed));
    for (const [index, was] of earlier.entries())
      if (was.state === "landed")
        expect(outcome(now[index]), `A landed submission of ${task.name} changed`).toEqual(outcome(was));
    seen.set(task.name, now);
  }
}
