import { join } from "node:path";
import { expect } from "vitest";
import { PROTECT } from "./approvals";
import { checkClosedWorkHasLanded, checkNothingIsLost } from "./checks";
import { OTHER_BUILD, WORKERS } from "./stage";

// A step takes the game and does one thing. It gives what the model cannot see from the tasks' statuses: the task that
// it `closed`, whether it `wentBack` in time, and what `mu diff` had `shown` for each task that it landed.

const WITHOUT_MU = { isWithoutMu: true };

const isSetAside = ({ status }) => status === "REJECTED" || status === "DEFERRED";
const isOpen = ({ status }) => status === "OPEN";
const isInHand = ({ status }) => status === "IN_PROGRESS";
const isWaiting = ({ landing }) => landing === "pending";
const isInReview = ({ submissions }) => submissions.some(({ state }) => state === "in_review");
const isUnderWay = (task) => isInHand(task) || isWaiting(task);
const isAtRest = (task) => isSetAside(task) || task.status === "CLOSED";

const tasksThat = (game, test) => [...game.tasks.values()].filter(test);
const claimOf = (game, worker) => tasksThat(game, (task) => isInHand(task) && task.ownerName === worker)[0];
const freeWorkers = (game) => WORKERS.filter((worker) => !claimOf(game, worker));
const orphans = (game) => WORKERS.filter((worker) => game.ledger.lost[worker]?.length > 0);

/** Mostly a task for which the step makes sense, and now and then any that there ever was. */
function aim(game, suits) {
  const suitable = tasksThat(game, suits).map(({ name }) => name);
  return game.pick(suitable.length > 0 && game.chance(0.85) ? suitable : game.names);
}

/** The worker that owns the task, or now and then someone else. */
function actorFor(game, name) {
  const owner = game.tasks.get(name)?.ownerName;
  return owner && game.chance(0.8) ? owner : game.pick(["lead", ...WORKERS]);
}

export async function add(game) {
  const name = `t${game.names.length + 1}`;
  game.names.push(name);
  await game.stage.must("lead", `task add ${name} --title ${name}`);
}

function write(game, worker) {
  const file = `file-${game.ledger.files.size + 1}`;
  game.stage.crew.write(join(game.stage.workers[worker].path, file), file);
  game.stage.transcript.push(`${worker}: write ${file}`);
  game.ledger.wrote(worker, file, game.tasks);
  return WITHOUT_MU;
}

async function commit({ stage }, worker) {
  stage.transcript.push(`${worker}: commit`);
  await stage.crew.sh(stage.project.commitLine(`Step ${stage.transcript.length}`), { cwd: stage.workers[worker].path });
  return WITHOUT_MU;
}

async function claim(game) {
  const force = game.chance(0.2);
  const name = aim(game, (task) => isOpen(task) || (force && isInHand(task)));
  await game.mu(game.pick(freeWorkers(game)), `task claim ${name}${force ? " --force" : ""}`);
}

async function dispatch(game) {
  const worker = game.pick(freeWorkers(game));
  await game.stage.letRest(worker);
  await game.mu("lead", `dispatch ${aim(game, isOpen)} --to ${worker}`);
}

async function close(game, name, who) {
  const task = game.tasks.get(name);
  const { exitCode } = await game.mu(who, `task close ${name}`);
  if (!task || task.status === "CLOSED") return {};
  if (isSetAside(task) && !OTHER_BUILD)
    expect(exitCode, `${who} closed a ${task.status} task`).toBe(who === "lead" ? 0 : 4);
  if (isInHand(task) && task.ownerName === who) expect(exitCode, `${who} could not close its own task`).toBe(0);
  if (exitCode !== 0 && ["REJECTED", "DEFERRED"].includes(task?.status) && !claimOf(game, who))
    game.ledger.wasRefused(who, name);
  if (exitCode !== 0) return {};
  game.ledger.closed(task, who, (worker, file) => game.stage.holds(worker, file));
  return { closed: name };
}

/** Lands one task, or with no name all that wait. A closed task may land, and so may a failed one that is named. */
async function land(game, name, flags = "") {
  const diffs = new Map();
  const mayLand = (task) =>
    name
      ? task.name === name && (task.status === "CLOSED" || (isOpen(task) && task.landing === "failed"))
      : task.status === "CLOSED" && isWaiting(task);
  for (const task of flags ? [] : tasksThat(game, mayLand))
    diffs.set(task.name, (await game.stage.must("lead", `diff ${task.name} --stat`)).files);
  const settings = game.stage.reviewSettings();
  const unapproved = [...diffs.keys()].filter((each) =>
    game.approvals.isLacking(game.tasks.get(each), diffs.get(each), settings),
  );
  for (const each of unapproved) diffs.delete(each);
  const { result } = await game.mu("lead", `land ${name ?? "--all"}${flags}`);
  const outcomes = new Map(result?.items.map((item) => [item.name, item.outcome]));
  // No two files are the same, so only the gate can stand in the way.
  for (const each of diffs.keys()) expect(["landed", "empty"], `${each} did not land`).toContain(outcomes.get(each));
  for (const each of unapproved) expect(outcomes.get(each), `${each} has no approval`).not.toBe("landed");
  return { shown: diffs, unapproved };
}

export async function landAll(game) {
  const effects = await land(game);
  checkClosedWorkHasLanded({ ...game, target: await game.stage.filesOnTarget() }, effects.unapproved);
  return effects;
}

export async function requireReview(game) {
  const settings = game.pick([
    "--reviewer=pi --protect=",
    `--reviewer= --protect=${PROTECT}`,
    `--reviewer=pi --protect=${PROTECT}`,
  ]);
  await game.stage.must("lead", `workstream set ${settings}`);
}

async function judge(game, verb) {
  const name = aim(game, (task) => isInReview(task) || task.landing === "failed");
  const [task, who] = [game.tasks.get(name), game.pick(["lead", "lead", ...WORKERS])];
  const { result } = await game.mu(who, `task ${verb} ${name} Because`);
  if (!result?.changed) return;
  expect(
    task.submissions.map(({ agentName }) => agentName),
    `${who} judged its own work`,
  ).not.toContain(who);
  game.approvals.of(task).push({ who, verb });
}

async function goBack(game, who, line) {
  return { wentBack: (await game.mu(who, line)).exitCode === 0 };
}

async function takeSnapshot(game) {
  game.snapshots.push((await game.stage.must("lead", "snapshot create")).snapshot.id);
}

export async function destroy(game) {
  await game.stage.must("lead", "workstream destroy --yes");
  await checkNothingIsLost(game);
  expect(await game.stage.gitLines("for-each-ref", "refs/muster/demo-*/**"), "destroy left refs").toEqual([]);
}

async function startAfresh(game) {
  await destroy(game);
  await game.stage.startWorkstream();
  await add(game);
  return { isAfresh: true };
}

async function killAndReplace({ stage, ledger, pick }) {
  const worker = pick(WORKERS);
  await stage.kill(worker);
  await stage.spawn(worker);
  ledger.replaced.add(worker);
}

const byLead = (verb, suits) => (game) => game.mu("lead", `task ${verb.replace("ID", aim(game, suits))}`);
const byOwner = (verb) => (game) => {
  const name = aim(game, isInHand);
  return game.mu(actorFor(game, name), `task ${verb.replace("ID", name)}`);
};

/** Each step with its weight, which is highest where the step is legal and leads somewhere. */
export function stepsFor(game) {
  const count = (test) => tasksThat(game, test).length;
  const [open, inHand, waiting] = [isOpen, isInHand, isWaiting].map(count);
  const free = freeWorkers(game).length;
  // Only work that is handed in can be judged, so a game with reviews gets there sooner.
  const pace = game.hasReviews ? 4 : 1;
  const busy = WORKERS.filter((worker) => claimOf(game, worker));
  const hasWritten = (worker) => game.ledger.inHandOf(worker).length > 0;
  const ripe = busy.filter(hasWritten);
  const closeAny = () => {
    const name = aim(game, (task) => task.status !== "CLOSED");
    return close(game, name, actorFor(game, name));
  };
  const closeLost = (worker) => close(game, game.ledger.lost[worker][0], worker);
  return [
    [open === 0 ? 8 : 0.5, add],
    [free * (open > 0 ? 7 * pace : 0.5), claim],
    [free * (open > 0 ? 2.5 : 0.2), dispatch],
    ...busy.map((worker) => [hasWritten(worker) ? 4 : 40, () => write(game, worker)]),
    ...WORKERS.map((worker) => [2, () => write(game, worker)]),
    ...WORKERS.filter(hasWritten).map((worker) => [4, () => commit(game, worker)]),
    ...ripe.map((worker) => [14 * pace, () => close(game, claimOf(game, worker).name, worker)]),
    ...orphans(game).map((worker) => [2.5, () => closeLost(worker)]),
    [2.5, closeAny],
    [OTHER_BUILD ? 0 : 0.2 + inHand, byOwner("fail ID Stuck")],
    [0.2 + inHand, byOwner("release ID")],
    [0.2 + inHand + 2 * waiting, byLead("reject ID", isUnderWay)],
    [0.2 + (inHand + 2 * waiting) / 2, byLead("defer ID", isUnderWay)],
    [0.2 + (inHand + 2 * waiting) / 2, byLead("delete ID --yes", isUnderWay)],
    [0.2 + 2 * count(isAtRest), byLead("open ID", isAtRest)],
    [game.names.length > 1 ? 4 + 2 * count(isSetAside) : 0, () => goBack(game, "lead", "undo --yes")],
    [1 + 2 * waiting, () => goBack(game, game.pick(WORKERS), "undo --yes")],
    [0.3 + 2 * pace * waiting, landAll],
    [
      0.5 + 3 * pace * waiting,
      () =>
        land(
          game,
          aim(game, (task) => isWaiting(task) || task.landing === "failed"),
        ),
    ],
    [1.5 * waiting, () => land(game, aim(game, isWaiting), " --gate false")],
    [0.3 + inHand, killAndReplace],
    [game.snapshots.length === 0 ? 4 : 1, takeSnapshot],
    [
      game.snapshots.length > 0 ? 3 : 0,
      () => goBack(game, "lead", `snapshot restore ${game.pick(game.snapshots)} --yes`),
    ],
    [0.3 * (inHand + waiting), startAfresh],
    ...(game.hasReviews
      ? [
          [
            0.5 + 30 * count(isInReview) + 2 * count(({ landing }) => landing === "failed"),
            () => judge(game, "approve"),
          ],
          [0.3 + 15 * count(isInReview), () => judge(game, "revise")],
          [0.5 + waiting, requireReview],
          [waiting, () => game.mu("lead", "workstream set --reviewer= --protect=")],
        ]
      : []),
  ];
}
