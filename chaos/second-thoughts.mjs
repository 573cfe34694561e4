// A lead who changes their mind: it rejects, defers and reopens tasks, and undoes, while the crew is at work.

async function itemsOf(world, ...args) {
  const { ok, stdout } = await world.attempt(...args, "--json");
  return ok ? JSON.parse(stdout).items : [];
}

/** The task with the most at stake: work that is about to land, or else work in hand. */
async function chooseTask(world, random) {
  const tasks = await itemsOf(world, "task", "list");
  const choices = [
    tasks.filter(({ landing }) => landing === "pending"),
    tasks.filter(({ status }) => status === "IN_PROGRESS"),
    tasks,
  ];
  return random.pick(choices.find((each) => each.length > 0) ?? [])?.name;
}

/** Undoes by id, since the lead's last action may be one of the run's, or a note that must be found later. */
async function undoLast(world, summary) {
  const actions = await itemsOf(world, "undo", "--list", "--limit", "200");
  const action = actions.find((each) => each.undoneBy === null && each.summary.startsWith(summary));
  return action !== undefined && (await world.attempt("undo", String(action.id), "--yes")).ok;
}

/** Notes the task's files on the target now, and again when the function that it gives is called. */
export function watchTarget(world, task) {
  const files = () => world.git("ls-tree", "--name-only", world.target).filter((file) => file.startsWith(`${task}.`));
  const before = files();
  return () => world.setAside.push({ task, before, after: files() });
}

const setAside = (verb, summary) => async (world, random, task) => {
  const [calls, isUndone] = [40 + random.below(80), random.next() < 0.5];
  if ((await world.attempt("task", verb, task)).ok) {
    // Only the lead can take the task up again, so it is not closed for as long as this watch lasts.
    const endWatch = watchTarget(world, task);
    await world.letCallsPass(calls);
    endWatch();
  }
  if (!(isUndone && (await undoLast(world, `${summary} ${task}`)))) await world.attempt("task", "open", task);
};

const CHANGES = [
  ...Array(3).fill(setAside("reject", "Rejected")),
  setAside("defer", "Deferred"),
  (world, _random, task) => world.attempt("task", "open", task),
  (world, _random, task) => undoLast(world, `Closed ${task}`),
];

export async function changeMind(world, random) {
  const [change, task] = [random.pick(CHANGES), await chooseTask(world, random)];
  if (!task) return;
  world.reconsidered.add(task);
  await change(world, random, task);
}

/** A fault may have kept the lead from taking a task up again, and the plan cannot finish without it. */
export function openWhatIsSetAside(world) {
  for (const { name, status } of world.mu("task", "list").items)
    if (status === "REJECTED" || status === "DEFERRED") world.mu("task", "open", name);
}
