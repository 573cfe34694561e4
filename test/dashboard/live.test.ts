import { expect } from "vitest";
import { test } from "../support/crew";
import { spawnToy } from "../support/toy";
import { openDashboard } from "./support";

test("a closed task and a dead agent show with no key pressed, and R restarts the agent", async ({ crew }) => {
  await crew.mu("task add build --title Build");
  const agent = await spawnToy(crew, "worker-1", ["--hooks"]);
  await crew.mu("task claim build --for worker-1");
  const dashboard = await openDashboard(crew, { size: ["80", "24"], env: { CI: "true" } });
  await dashboard.shows(/0\/1 closed[\s\S]*worker-1 +idle build/);

  await crew.mu("task close build");
  await dashboard.shows(/1\/1 closed[\s\S]*✓ build[\s\S]*Closed build/);
  await crew.tmux("kill-pane", "-t", agent.paneId);
  await dashboard.shows(/Needs you[\s\S]*worker-1 died[\s\S]*worker-1 +dead/);

  await dashboard.press("R");
  await dashboard.shows(/worker-1 +idle/);
  await dashboard.press("q");
  await dashboard.isRestored(0);
});

test("it follows a resize, reads without colour, and passes on no escape sequence", async ({ crew }) => {
  const hostile = "\x1b]2;hijacked\x07\x1b[31m\x1b[2J\x9b31m";
  await crew.mu(["task", "add", "schema", "--title", "設計 the schema"]);
  await crew.mu("task add api --title API -b schema");
  await crew.mu(["sql", `UPDATE tasks SET title = 'API ${hostile}' WHERE name = 'api'`]);
  await crew.mu(["task", "note", "api", `Noted ${hostile}`]);
  await crew.spawn("w", "--command", `sh -c "printf '\\033[41mred pane\\033[0m\\n$ '; exec sh"`);
  const dashboard = await openDashboard(crew, { size: ["200", "50"], env: { NO_COLOR: "1" } });
  await dashboard.shows(/red pane/);
  await dashboard.shows(/◌ api .* blocked │.*\n│ └─○ schema {2}設計 the schema +ready │/);
  expect(await dashboard.tmux("capture-pane", "-p", "-e")).not.toContain("\x1b");

  await dashboard.press("Tab");
  await dashboard.shows(/▸◌ api[\s\S]*Waits for schema|Waits for schema[\s\S]*▸◌ api/);
  await dashboard.tmux("resize-window", "-x", "80", "-y", "24");
  await dashboard.shows(/^ mu {2}demo(.*\n){23}.*q quit$/);
  await dashboard.press("Enter");
  await dashboard.shows(/Notes, newest first\n.*\n Noted/);
  expect(await dashboard.tmux("capture-pane", "-p", "-e")).not.toContain("\x1b");
  expect(await dashboard.tmux("display", "-p", "#{pane_title}")).not.toContain("hijacked");

  await dashboard.tmux("resize-window", "-x", "30", "-y", "10");
  await dashboard.shows(/^Needs 40x14. q quits\s*$/);
  await dashboard.tmux("resize-window", "-x", "80", "-y", "24");
  dashboard.signal("SIGTERM");
  await dashboard.isRestored(0);
});

test("a crash gives the terminal back, with the error in sight", async ({ crew }) => {
  const fault = crew.write("../fault.cjs", 'process.on("SIGUSR2", () => { throw new Error("Out of luck"); });');
  const dashboard = await openDashboard(crew, { env: { NODE_OPTIONS: `--require ${fault}` } });
  await dashboard.shows(/mu agent spawn[\s\S]*mu task add/);

  dashboard.signal("SIGUSR2");

  await dashboard.isRestored(1);
  expect(await dashboard.screen()).toContain("Out of luck");
});

test("with no workstream it says how to start, and it needs a terminal", async ({ bare }) => {
  const dashboard = await openDashboard(bare);

  await dashboard.shows(/mu plan[\s\S]*mu run[\s\S]*mu demo[\s\S]*mu workstream init[\s\S]*exit 3/);
  expect((await bare.run([])).stderr).toMatch(/mu plan[\s\S]*mu run[\s\S]*mu demo/);
  expect(await bare.run("state --tui")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/needs a terminal/),
  });
});

test("with --json on a terminal, mu stays the state", async ({ crew }) => {
  const dashboard = await openDashboard(crew, { args: ["--json"] });

  await dashboard.shows(/\{"workstreamName":"demo"[\s\S]*exit 0/);
});

test("an agent's trouble shows in its row, and a refused log-in needs a person", async ({ crew }) => {
  await spawnToy(crew, "worker-1", ["--hooks"]);
  const report = (words) => crew.mu(`hook idle --error ${words}`, { env: { MU_AGENT_NAME: "worker-1" } });
  const dashboard = await openDashboard(crew);

  await report("limit --resets-at 2099-01-01T12:00Z");
  await dashboard.shows(/worker-1 +idle limit until /);
  await report("auth");
  await dashboard.shows(/Needs you[\s\S]*needs a log-in or credit[\s\S]*worker-1 +idle auth/);
});
