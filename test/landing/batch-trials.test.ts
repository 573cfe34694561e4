import fc from "fast-check";
import { expect } from "vitest";
import { shellLine } from "../../src/base/shell";
import { landedFiles } from "../life/support";
import { IS_FULL, MU } from "../support/crew";
import { test, WITH_JJ } from "../support/projects";
import { withStandIn } from "../support/toy";
import { gateRuns, writeGate } from "./support";

const treeOfTarget = (project) => project.git("rev-parse", "main^{tree}");

const [FIRST, COUNT] = [Number(process.env.MU_TEST_SEED ?? 1), Number(process.env.MU_TEST_SEEDS ?? 3)];
const KINDS = ["good", "good", "good", "bad", "bad", "left", "right", "clash", "clash"];
const GAME = fc.record({
  kinds: fc.shuffledSubarray(KINDS, { minLength: 6 }),
  batch: fc.integer({ min: 2, max: 9 }),
  withdrawn: fc.nat(5),
  duringGate: fc.nat(2),
});
const fileOf = (kind, index) => (kind === "good" || kind === "bad" ? `${kind}${index}` : kind);

test.for(Array.from({ length: COUNT }, (_, index) => FIRST + index))(
  "seed %i: all good work lands, no bad work does, and every tip of the target has passed",
  async (seed, { start, bare: crew }) => {
    const [{ kinds, batch, withdrawn, duringGate }] = fc.sample(GAME, { seed, numRuns: 1, unbiased: true });
    const reject = shellLine([process.execPath, MU, "task", "reject", `t${withdrawn}`]);
    const withdraw = `[ $(wc -l < ${crew.root}/gated) = ${duringGate} ] && mkdir ${crew.root}/once && ${reject} >/dev/null`;
    const kind = seed % 3 === 0 ? (WITH_JJ[0] ?? "git") : "git";
    const project = await start(kind, "--gate", await writeGate(crew, withdraw), "--batch", String(batch));
    for (const [index, each] of kinds.entries())
      await project.finish(`t${index}`, `w${index}`, { [fileOf(each, index)]: `t${index}` });
    await project.git("config", "core.logAllRefUpdates", "always");
    const before = await treeOfTarget(project);

    const { items } = await project.land();

    const landed = await project.subjects();
    const tasks = kinds.map((each, index) => ({ kind: each, name: `t${index}`, file: fileOf(each, index) }));
    const outcomeOf = ({ name }) => items.find((item) => item.name === name)?.outcome;
    // A task that was rejected only after its outcome is judged like any other.
    const judged = tasks.filter(
      (task) => task.name !== `t${withdrawn}` || (outcomeOf(task) ?? "blocked") !== "blocked",
    );
    const among = (...some) => judged.filter((task) => some.includes(task.kind));
    const winners = [...among("good"), ...among("left", "right").slice(0, 1), ...among("clash").slice(0, 1)];
    expect(landed.toSorted()).toEqual(winners.map(({ name }) => name).sort());
    expect(await landedFiles(project)).toEqual(winners.map(({ file }) => file).sort());
    const losers = judged.filter((each) => !winners.includes(each));
    for (const task of losers) {
      const { outcome, output } = items.find(({ name }) => name === task.name);
      expect([outcome, output]).toEqual([
        task.kind === "clash" ? "conflict" : "gate_failed",
        expect.stringContaining(task.file),
      ]);
    }
    const charged = await crew.mu(["sql", "SELECT name FROM tasks WHERE attempts > 0 ORDER BY id"]);
    expect(charged.map(({ name }) => name)).toEqual(losers.map(({ name }) => name));
    const runs = gateRuns(crew);
    expect(runs).toEqual([...new Set(runs)]);
    const tips = (await project.git("reflog", "--format=%T", "main")).split("\n").filter((tree) => tree !== before);
    expect(tips.length).toBeGreaterThan(0);
    for (const tree of tips) expect(runs).toContain(`${tree} passed`);
  },
);

test.for(["git", ...WITH_JJ])(
  "in %s, a batch that is killed at any step lands whole and once",
  async (kind, { start, bare: crew }) => {
    const project = await start(kind, "--gate", await writeGate(crew));
    const calls = `${crew.root}/calls`;
    // Nothing but unreferenced commits is written before the gate's checkout, so only the full suite counts from the start.
    const counts = IS_FULL ? "true" : `[ -s ${calls} ] || [ "$1" = checkout ]`;
    const script = `$REAL "$@"; status=$?; ${counts} && echo >> ${calls}; [ $(wc -l < ${calls}) = "$LAST" ] && kill -9 $PPID; exit $status`;
    const { env } = await withStandIn(crew, "git", script);
    const names = [];
    let [kills, killsAfterMove] = [0, 0];

    for (let wasKilled = true; wasKilled; kills += Number(wasKilled)) {
      const before = await treeOfTarget(project);
      if ((await project.subjects()).length === names.length) {
        for (const agent of ["x", "y"]) {
          names.push(`t${names.length}`);
          await project.finish(names.at(-1), agent, { [names.at(-1)]: "work" });
        }
      }
      crew.write(calls, "");
      wasKilled = (await crew.run("land", { env: { ...env, LAST: String(kills + 1) } })).signal === "SIGKILL";
      const after = await treeOfTarget(project);
      if (after === before) continue;
      killsAfterMove += Number(wasKilled);
      expect(gateRuns(crew)).toContain(`${after} passed`);
      expect((await project.land()).exitCode).toBe(0);
      expect(await project.subjects()).toEqual(names);
      for (const name of names.slice(-2)) {
        const { submissions } = await crew.mu(["task", "show", name]);
        expect(submissions).toMatchObject([{ state: "landed", landedCommits: [expect.any(String)] }]);
        expect(crew.read(name)).toBe("work");
      }
    }

    expect([kills > killsAfterMove, killsAfterMove > 1]).toEqual([true, true]);
    expect((await crew.mu("log -n 0 --kind work.landed")).count).toBe(names.length);
  },
);
