import { expect } from "vitest";
import { MU } from "../support/crew";
import { eventsOf, finishRun, SCRIPTED, startRun, writePlan } from "../support/plans";
import { test, WITH_JJ } from "../support/projects";
import { sizedSession } from "../support/terminal";

const run = (crew, ...args) => finishRun(startRun(crew, ...args));
const until = (crew, file) => `until [ -e ${crew.root}/${file} ]; do sleep 0.05; done`;

test.for(["git", ...WITH_JJ])(
  "in %s, a conflict goes back to an agent with the files, and a task added meanwhile is picked up",
  async (kind, { start, bare: crew }) => {
    const project = await start(kind);
    const redo = project.isJj ? "jj new main" : "git reset -q --hard main";
    const append = (name) =>
      `if grep -q 'conflicts with main in lis[t]'; then ${redo}; fi; touch ${crew.root}/${name}; ${until(crew, name === "a" ? "b" : "a")}; echo ${name} >> list`;
    const adding = `mu task add late --title Late -d 'RUN: cp list copy' -b a,b`;

    const summary = await run(crew, writePlan(crew, { a: [`${append("a")}; ${adding}`], b: [append("b")] }));

    expect(summary).toMatchObject({ exitCode: 0, outcome: "done", failed: [], tokens: null });
    expect(summary.landed.sort()).toEqual(["a", "b", "late"]);
    expect(crew.read("copy").split("\n").sort()).toEqual(["", "a", "b"]);
    expect(await eventsOf(crew, "work.conflict")).toHaveLength(1);
    expect(await crew.mu("state")).toMatchObject({ agents: [], workspaces: [], attention: [{ kind: "run_finished" }] });
  },
);

test.for(["git", ...WITH_JJ])(
  "in %s, files that an attempt left uncommitted land in one commit with those that finish them",
  async (kind, { start, bare: crew }) => {
    const project = await start(kind, "--gate", "! grep -x try gated || grep -x again gated");
    const plan = writePlan(crew, {
      dies: ["test -e dies || { touch dies; kill -9 $PPID; exit; }; echo whole > dies"],
      gated: ["if test -e gated; then echo again >> gated; else echo try > gated; fi"],
    });

    expect(await run(crew, plan)).toMatchObject({ exitCode: 0 });

    expect([crew.read("dies"), crew.read("gated")]).toEqual(["whole\n", "try\nagain\n"]);
    expect((await project.subjects()).sort()).toEqual(["dies", "gated"]);
    expect((await crew.mu("workspace rescued")).items).toEqual([]);
  },
);

test("after its attempts a task waits for a person, and all that does not depend on it finishes", async ({
  start,
  bare: crew,
}) => {
  await start("git");
  const plan = writePlan(crew, {
    stops: [`echo try >> tries; test -e ${crew.root}/fixed`],
    after: ["touch after", { blockedBy: ["stops"] }],
    dies: ["kill -9 $PPID"],
    fine: ["touch fine"],
  });

  const summary = await run(crew, plan, "--attempts", "2");

  expect(summary).toMatchObject({
    exitCode: 7,
    landed: ["fine"],
    failed: [
      { name: "stops", attempts: 2, reason: expect.stringContaining("reminder") },
      { name: "dies", attempts: 2 },
    ],
  });
  expect(await eventsOf(crew, "task.reminded")).toHaveLength(2);
  expect((await crew.mu("state")).attention.map(({ name }) => name)).toEqual(["stops", "dies", "demo"]);

  crew.write("../fixed", "");
  await crew.mu("task open stops");
  await crew.mu("task reject dies");
  expect(await run(crew, plan, "--attempts", "2")).toMatchObject({ exitCode: 0, landed: ["stops", "after"] });
  expect(crew.read("tries")).toBe("try\ntry\ntry\n");
});

test("two tasks whose files overlap never run at once, and an agent that is there is used and kept", async ({
  start,
  bare: crew,
}) => {
  await start("git");
  await crew.spawn("mine", "--workspace", "--command", SCRIPTED);
  const plan = writePlan(crew, {
    a: ["mkdir -p src; echo a >> src/list", { files: ["src/**"], effortDays: 2 }],
    b: ["echo b >> src/list", { files: ["src/list"] }],
  });

  expect(await run(crew, plan)).toMatchObject({ exitCode: 0, landed: ["a", "b"] });

  expect(crew.read("src/list")).toBe("a\nb\n");
  expect((await eventsOf(crew, "agent.spawned")).map(({ data }) => data.agent)).toEqual(["mine"]);
  expect(await crew.status("mine")).toBe("needs_input");
});

test("--once does one round, and --review leaves the landing to a person", async ({ start, bare: crew }) => {
  const project = await start("git");
  const plan = writePlan(crew, { a: [`${until(crew, "go")}; touch a`], b: ["touch b", { blockedBy: ["a"] }] });

  expect(await run(crew, plan, "--once")).toMatchObject({ exitCode: 0, outcome: "in_progress" });
  expect((await crew.task("a")).status).toBe("IN_PROGRESS");
  crew.write("../go", "");

  expect(await run(crew, "--review")).toMatchObject({ exitCode: 7, unlanded: ["a"], landed: [] });
  expect([await project.subjects(), (await crew.task("b")).status]).toEqual([[], "OPEN"]);
});

test("there is one run at a time, and Ctrl-C or a timeout leaves the agents working", async ({ start, bare: crew }) => {
  await start("git");
  const first = startRun(crew, writePlan(crew, { a: [`touch ${crew.root}/began; ${until(crew, "go")}; touch a`] }));
  await expect.poll(() => crew.read("../began")).toBe("");
  expect((await crew.error("run")).error).toBe("RunInProgressError");

  first.kill("SIGINT");

  expect(await finishRun(first)).toMatchObject({
    exitCode: 130,
    nextSteps: expect.arrayContaining([{ intent: "go on", command: "mu run" }]),
  });
  expect(await run(crew, "--timeout", "0.5")).toMatchObject({ exitCode: 5, outcome: "timed_out" });
  expect(await crew.agent("worker-1")).toMatchObject({ status: "busy", tasks: ["a"] });
  crew.write("../go", "");
  expect(await run(crew)).toMatchObject({ exitCode: 0, landed: ["a"] });
  expect((await crew.mu("agent list")).count).toBe(0);
});

test("a dialog is reported at once with its command, and the other agents go on", async ({ start, bare: crew }) => {
  await start("git");
  crew.env.MU_ASKING_COMMAND = `printf 'Trust this folder? [y/N] '; read answer; exec ${SCRIPTED}`;
  crew.env.MU_PLAIN_COMMAND = SCRIPTED;
  let output = "";
  const running = crew.run(["run", writePlan(crew, { a: ["touch a"], b: ["touch b"] }), "--crew", "asking,plain"]);
  running.stdout.on("data", (chunk) => {
    output += chunk;
  });

  expect((await running).exitCode).toBe(0);

  expect(output).toMatch(
    /Needs you: worker-1 shows the question whether to trust this project.*: mu agent approve worker-1\n(.*\n)*.*Landed b/,
  );
});

test("a landing that would overwrite the user's edit waits for a person", async ({ start, bare: crew }) => {
  await start("git");
  crew.write("README.md", "mine");

  const summary = await run(crew, writePlan(crew, { a: ["echo theirs > README.md"] }));

  expect(summary).toMatchObject({
    exitCode: 7,
    unlanded: ["a"],
    attention: [{ kind: "blocked_landing", message: expect.stringContaining("README.md") }],
  });
  expect(crew.read("README.md")).toBe("mine");
});

test("a misspelt gate uses no attempt, however slow it is, and the work lands once it is corrected", async ({
  start,
  bare: crew,
}) => {
  const tries = crew.write("../tries", "");
  const project = await start("git", "--gate", `echo >> ${tries}; ture`);
  await project.finish("a", "x", { a: "a" });
  await project.finish("b", "y", { b: "b" });
  // By this clock each try takes ten seconds, which is longer than the run's pause between tries.
  const clock = `const { now } = Date; Date.now = () => now() + 10_000 * require("node:fs").statSync("${tries}").size;`;
  crew.env.NODE_OPTIONS = `--require ${crew.write("../clock.cjs", clock)}`;

  const summary = await run(crew);

  const blocked = { kind: "blocked_landing", message: expect.stringMatching(/gate cannot run.*ture.*set --gate/) };
  expect(summary).toMatchObject({ exitCode: 7, failed: [], attention: [blocked, blocked] });
  expect(await run(crew, "--gate", "true")).toMatchObject({ exitCode: 0 });
  expect((await project.subjects()).sort()).toEqual(["a", "b"]);
  expect(await eventsOf(crew, "task.dispatched")).toEqual([]);
});

test("a run makes its workstream, and says why when there is no VCS or its agents cannot start", async ({
  bare: crew,
}) => {
  const plan = writePlan(crew, { a: ["touch a"] });
  expect((await crew.error(["run", plan])).message).toContain("no version control");
  expect((await crew.mu("workstream list")).count).toBe(0);
  await crew.makeRepository();

  expect(await crew.error(["run", plan, "--command", "no-such-agent"])).toMatchObject({
    error: "AgentDiedOnSpawnError",
  });

  expect(await crew.mu("state")).toMatchObject({ workstreamName: "repo", agents: [], workspaces: [] });
});

test("on a terminal it shows a bar and each agent's task, and then a summary", async ({ start, bare: crew }) => {
  await start("git");
  const command = [
    process.execPath,
    MU,
    "run",
    writePlan(crew, { build: [`${until(crew, "go")}; touch a`] }),
    "--command",
    SCRIPTED,
  ];
  await crew.tmux(...sizedSession("viewer", [80, 40], "-c", crew.repo, "sh", "-c", '"$@"; exec cat', "sh", ...command));
  const screen = () => crew.tmux("capture-pane", "-p", "-t", "viewer");

  await expect.poll(screen).toMatch(/░ 0\/1 closed.*\n.*\n +worker-1 +busy +\d+s +build/);
  crew.write("../go", "");

  await expect.poll(screen).toContain("Done: 1 of 1 task closed");
  expect(await screen()).not.toContain("░");
});
