import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { tryLock } from "../../src/store/lock";
import { Store } from "../../src/store/store";
import { finishRun, SCRIPTED, startRun, writePlan } from "../support/plans";
import { test, WITH_JJ } from "../support/projects";

const hang = (crew) => `touch ${crew.root}/began; exec sleep 600`;
const folders = (crew) => readdirSync(join(crew.state, "workstreams"));
const holdRunLock = (crew) => tryLock(join(crew.state, "workstreams", folders(crew)[0], "locks", "run"));

function isAsked(crew) {
  const store = new Store(join(crew.state, "muster.db"));
  const count = store.number("SELECT count(*) FROM runs WHERE is_asked_to_end");
  store.close();
  return count === 1;
}

/** For each moment: the task's script, and the run's options. */
const MOMENTS = {
  "an agent's work": (crew) => [hang(crew), "--command", SCRIPTED],
  "a spawn": (crew) => ["true", "--command", `touch ${crew.root}/began; while :; do date +%N; sleep 0.1; done`],
  "a set-up": (crew) => ["true", "--command", SCRIPTED, "--setup", hang(crew)],
  "a gate": (crew) => ["touch a", "--command", SCRIPTED, "--gate", hang(crew)],
};
const CASES = [
  ...Object.keys(MOMENTS).map((moment) => ["git", moment]),
  ...WITH_JJ.flatMap((kind) => ["a set-up", "a gate"].map((moment) => [kind, moment])),
];

test.for(CASES)(
  "in %s, a destroy during %s ends the run and leaves nothing",
  async ([kind, moment], { start, bare: crew }) => {
    const project = await start(kind);
    const [script, ...options] = MOMENTS[moment](crew);
    const running = crew.error(["run", writePlan(crew, { a: [script] }), ...options]);
    await expect.poll(() => crew.read("../began")).toBe("");

    const { rescues } = await crew.mu("workstream destroy --yes");

    expect(await running).toMatchObject({ exitCode: 3, message: "The run ended, because demo is being destroyed" });
    const refs = (await project.git("for-each-ref", "--format=%(refname)", "refs/heads", "refs/muster")).split("\n");
    expect(refs.filter((ref) => !ref.startsWith("refs/muster/rescued/"))).toEqual(["refs/heads/main"]);
    expect(rescues).toHaveLength(moment === "a gate" ? 1 : 0);
    expect((await project.git("worktree", "list")).split("\n")).toHaveLength(1);
    if (project.isJj) expect((await crew.sh("jj workspace list")).split("\n")).toHaveLength(1);
    expect((await crew.exec("tmux", ["-L", "test", "list-panes", "-a"])).stdout).toBe("");
    expect(folders(crew)).toEqual([]);
  },
);

test("a destroy that is killed while it waits stops no later run", async ({ crew }) => {
  const plan = writePlan(crew, { a: ["touch a"] });
  await crew.mu("workspace create idle");
  const release = holdRunLock(crew);
  const destroying = crew.run("workstream destroy --yes");
  await expect.poll(() => isAsked(crew)).toBe(true);
  destroying.kill("SIGKILL");
  await destroying;
  release();

  expect(await finishRun(startRun(crew, plan))).toMatchObject({ exitCode: 0, landed: ["a"] });
});

// By this clock each of mu's pauses lasts thirty times as long as it did.
const FAST_CLOCK = `const [{ now }, wait] = [Date, setTimeout];
let skipped = 0;
Date.now = () => now() + skipped;
globalThis.setTimeout = (then, ms) => wait(() => { skipped += 29 * ms; then(); }, ms);`;

test("a run that does not answer in a minute leaves the workstream whole", async ({ crew }) => {
  await crew.spawn("worker-1", "--workspace");
  const release = holdRunLock(crew);
  const fastClock = crew.write("../fast-clock.cjs", FAST_CLOCK);

  const error = await crew.error("workstream destroy --yes", { env: { NODE_OPTIONS: `--require ${fastClock}` } });
  release();

  expect(error).toMatchObject({ exitCode: 5, message: expect.stringContaining("nothing was destroyed") });
  expect(await crew.mu("state")).toMatchObject({ agents: [{ name: "worker-1" }], workspaces: [{}] });
  expect(isAsked(crew)).toBe(false);
});
