import { rmSync } from "node:fs";
import { expect } from "vitest";
import { cutConversation } from "../../src/reports/page/cut";
import { busyStretches } from "../../src/reports/page/timeline";
import { test } from "../support/crew";
import { addTasks } from "../tasks/support";
import { MARKUP, runMixedPlan } from "./support";

const byName = ({ tasks }) => Object.fromEntries(tasks.map((task) => [task.name, task]));
const commandsOf = ({ nextSteps }) => nextSteps.map(({ command }) => command);

test("after a run, the report says what landed, what did not, why, and what to do, and an export keeps it", async ({
  crew,
}) => {
  const run = await runMixedPlan(crew);
  const commit = await crew.git("log", "-1", "--format=%H", "--", "login.txt");

  const report = await crew.mu("report");
  const text = await crew.text("report");

  expect((await crew.mu("agent list")).items).toEqual([]);
  expect(report).toMatchObject({
    lastRun: { outcome: "needs_person" },
    counts: { tasks: 6, landed: 2, no_change: 1, needs_person: 1, blocked: 2, open: 0 },
  });
  expect(byName(report)).toMatchObject({
    login: { outcome: "landed", why: null, commits: [commit], files: ["login.txt"], attempts: 1, tokens: null },
    logout: { outcome: "landed", reviews: [{ verdict: "approved" }] },
    audit: { outcome: "no_change", why: "Ran its script", commits: [], files: [] },
    payments: { outcome: "needs_person", stuckBehind: ["receipts", "refunds"], files: ["payments.txt"] },
    refunds: { outcome: "blocked", why: "It waits for receipts" },
  });
  const failure =
    /Needs a person \(1\)\n {2}payments\n.*The gate failed.*\| payments.txt:FIXME.*Stuck behind it: receipts, refunds.*mu task open payments/s;
  for (const each of [text, run.stdout]) {
    expect(each).toMatch(failure);
    expect(each).not.toMatch(/tokens|unknown/i);
  }
  expect(text.match(/payments.txt:FIXME/g)).toHaveLength(1);
  expect(text.match(/^\w.* \(\d\)$/gm)).toEqual([
    "Needs a person (1)",
    "Landed (2)",
    "Closed with no change (1)",
    "Blocked (2)",
  ]);
  expect(text).toContain(`1 commit: ${commit.slice(0, 8)}\n    1 file: login.txt\n    1 attempt, `);
  expect(text).toMatch(/Review: reviewer-\d approved it: Its checks pass/);

  const markdown = await crew.text("report --markdown");
  expect(markdown).toContain("give it new attempts: `mu task open payments`");
  expect(markdown).toContain(`payments.txt-${MARKUP}`);
  expect(markdown.replace(/^ *```text$.*?^ *```$/gms, "")).not.toMatch(/(?<!\\)(<script|<img|\[a|`c)/);

  const { destroyed } = await crew.mu("archive add spring --destroy");
  await crew.mu("archive export spring --out ../spring");
  for (const folder of [destroyed.exportedTo, "../spring/demo"])
    expect(crew.read(`${folder}/README.md`)).toMatch(
      /## Report.*payments.txt:FIXME.*Landed \(2\).*login.txt.*approved it/s,
    );
});

test("work that waits, fails to land or is dropped comes with the command that moves it on", async ({ crew }) => {
  await addTasks(crew, "a", "b -b a", "c", "d -b c", "e", "f");
  const { workspace } = await crew.spawn("worker-1", "--workspace");
  await crew.mu("task claim a --for worker-1");
  crew.write(`${workspace.path}/a.txt`, "a\n");
  crew.write(`${workspace.path}/id_rsa`, "secret\n");
  await crew.mu("task close a");
  await crew.mu("task reject c");
  await crew.mu("task claim e --for worker-1");
  await crew.mu("task fail f 'It needs a key'");

  const { a, b, c, e, f } = byName(await crew.mu("report"));

  expect(a).toMatchObject({ outcome: "waiting", waitsForPerson: true, stuckBehind: ["b"], files: ["a.txt"] });
  expect(commandsOf(a)).toEqual(["mu diff a", "mu land a", "mu land a --held-back"]);
  expect(b).toMatchObject({ outcome: "blocked", waitsForPerson: false });
  expect(c).toMatchObject({ outcome: "dropped", waitsForPerson: true });
  expect(commandsOf(c)).toEqual(["mu task open c", "mu task unblock d --by c"]);
  expect([e.outcome, f.why]).toEqual(["in_progress", "lead could not do it: It needs a key"]);
  expect(await crew.text("report")).toMatch(/Flagged \(1\)\n.*\n.*Held back.*id_rsa/);

  await crew.mu("workstream set --protect a.txt");
  expect(await crew.text("report")).toMatch(/your approval, since it changes the protected a.txt.*mu task approve a/s);
  await crew.mu("task approve a");
  await crew.run(["land", "a", "--gate", "! grep -sH a a.txt"]);
  expect(byName(await crew.mu("report")).a).toMatchObject({
    outcome: "open",
    waitsForPerson: true,
    why: expect.stringContaining("a.txt:a"),
  });

  rmSync(`${crew.repo}/.git`, { recursive: true });
  expect(await crew.run("report -w demo")).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("a.txt:a") });
  const { exportedTo } = await crew.mu("workstream destroy demo --yes");
  expect(crew.read(`${exportedTo}/README.md`)).toMatch(/Needs a person \(3\).*a.txt:a/s);
});

test("--html replaces only a report, and copes with no tasks and with a track too deep to lay out", async ({
  crew,
}) => {
  expect(await crew.text("report")).toContain("No tasks yet");
  expect(await crew.mu("report --html out/report.html")).toMatchObject({ path: `${crew.repo}/out/report.html` });
  const chain = Array.from({ length: 300 }, (_, index) => ({
    id: `t${index}`,
    title: "T",
    blockedBy: index ? [`t${index - 1}`] : [],
  }));
  await crew.mu(["task", "import", crew.write("../plan.json", JSON.stringify(chain))]);

  await crew.mu("report --html out/report.html");

  expect(crew.read("out/report.html").match(/class="dot /g)).toHaveLength(300);
  expect(await crew.text("report")).toContain("and 249 more");
  for (const file of ["README.md", "out", "README.md/report.html"])
    expect(await crew.error(["report", "--html", file])).toMatchObject({ exitCode: 2 });
  expect(crew.read("README.md")).toBe("# Project\n");
});

test("the timeline leaves out a night between two runs, and keeps a short wait", () => {
  const [minute, night] = [60_000, 36_000_000];
  const bars = [
    { from: night, to: night + minute },
    { from: 0, to: minute },
    { from: 2 * minute, to: 3 * minute },
  ];

  expect(busyStretches(bars)).toEqual([
    { from: 0, to: 3 * minute, offset: 0 },
    { from: night, to: night + minute, offset: 3 * minute },
  ]);
});

test("a conversation that is too long keeps its brief and its last answer, and says where the rest is", () => {
  const tools = Array.from({ length: 500 }, () => ({ kind: "tool", text: "ls" }));
  const whole = [{ kind: "prompt", text: `Start${"x".repeat(9000)}end` }, ...tools, { kind: "answer", text: "Done" }];

  const text = cutConversation(whole, 2000, "mu transcript a")
    .map((turn) => turn.text)
    .join("\n");

  expect(text).toMatch(
    /^Start.*8508 characters left out: mu transcript a.*end.*turns left out: mu transcript a.*Done$/s,
  );
  expect(text.length).toBeLessThan(2000);
  expect(cutConversation(whole, 50_000, "")).toEqual(whole);
});
