import { expect } from "vitest";
import { test } from "../support/crew";
import { spawnToy } from "../support/toy";
import { openDashboard } from "./support";

test("y approves a dialog and n denies the next", async ({ crew }) => {
  const asker = crew.write(
    "../asker",
    'for what in Install Delete; do printf "$what it? [y/n] "; read answer; echo $answer >> ../answers; done; exec sh',
  );
  await crew.spawn("w", "--command", `sh ${asker}`);
  const dashboard = await openDashboard(crew, { size: ["80", "24"] });

  await dashboard.shows(/▸◆ w shows[\s\S]*Install it\?/);
  await dashboard.press("y");
  await dashboard.shows(/Delete it\?[\s\S]*Approved the dialog of w\s*$/);
  await dashboard.press("n");

  await expect.poll(() => crew.read("../answers")).toBe("y\nn\n");
  await dashboard.hides(/Needs you/);
});

test("keys send, reply, attach, dispatch, judge a plan, show a diff and land", async ({ crew }) => {
  await crew.mu("task add build --title Build");
  const toy = await spawnToy(crew, "w", ["--hooks"], ["--workspace"]);
  const asWorker = { env: { MU_AGENT_NAME: "w" } };
  const dashboard = await openDashboard(crew, { args: ["state", "--tui"] });
  await dashboard.shows(/▸○ w/);

  // Outside a prompt, this paste would quit.
  await dashboard.tmux("set-buffer", "quick", ";", "paste-buffer", "-p");
  await dashboard.press("s", "Bex", "BSpace", "Space");
  await dashboard.tmux("paste-buffer", "-p", ";", "send-keys", "Enter");
  await dashboard.shows(/The message to w is delivered/);
  expect(toy.prompts()).toEqual(["Be quick"]);

  await crew.mu("agent wait w");
  await dashboard.press("a");
  await dashboard.shows(/\[mu-demo\].*w needs_input/);
  await dashboard.press("by hand", "Enter");
  // The toy draws this once it has reported the prompt. Before that, a wait would end at once, with the turn still to come.
  await dashboard.shows(/by hand\nthinking/);
  expect(toy.prompts()).toEqual(["Be quick", "by hand"]);
  await dashboard.press("C-b", "d");
  await crew.mu("agent wait w");
  await dashboard.shows(/▸○ w/);

  await dashboard.press("d");
  await dashboard.shows(/w now has build/);
  const asking = crew.mu("ask 'Which port?'", asWorker);
  await dashboard.shows(/▸◆ w asks: Which port\?[\s\S]*◆ w +asking build/);
  await dashboard.press("r", "8080", "Enter");
  expect(await asking).toMatchObject({ answer: "8080" });

  await crew.mu("task plan build 'One file'", asWorker);
  await dashboard.shows(/▸◆ The plan for build[\s\S]*Plan: One file/);
  await dashboard.press("y");
  await dashboard.shows(/Approved the plan for build/);
  await dashboard.hides(/Needs you/);
  crew.write(`${toy.workspace.path}/built.txt`, "all done\n");
  expect((await crew.mu("task close build", asWorker)).task.plan).toBe("approved");
  await dashboard.shows(/↑ build/);
  await dashboard.press("BTab");
  await dashboard.shows(/built\.txt[\s\S]*\+all done/);
  await dashboard.press("l");
  await dashboard.shows(/Land build on main\?/);
  await dashboard.press("Enter");
  await dashboard.shows(/Landed build\s*$/);
  expect(crew.read("built.txt")).toBe("all done\n");

  await dashboard.press("Home", "d");
  await dashboard.shows(/(build is CLOSED|No task can start).*\s*$/);
  await dashboard.press("C-c");
  await dashboard.isRestored(0);
});

test("keys choose a workstream, filter and show the help", async ({ crew }) => {
  const plan = Array.from({ length: 300 }, (_, index) => ({ id: `t${index}`, title: `Chore ${index}` }));
  await crew.mu(["task", "import", crew.write("../plan.json", JSON.stringify(plan))]);
  await crew.mu("workstream init other");
  const dashboard = await openDashboard(crew);

  await dashboard.shows(/▸demo[\s\S]*other/);
  await dashboard.press("Enter");
  await dashboard.shows(/0\/300 closed[\s\S]*▸○ t0/);
  await dashboard.press("/", "chore 299", "Enter");
  await dashboard.shows(/Tracks \/chore 299.*\n│▸○ t299/);
  await dashboard.press("Escape");
  await dashboard.shows(/○ t298 .*\n│▸○ t299/);
  await dashboard.press("?");
  await dashboard.shows(/switch workstream/);
  await dashboard.press("G");
  await dashboard.shows(/deferred +put off/);
  await dashboard.press("?", "w", "j", "Enter");
  await dashboard.shows(/^ mu {2}other/);

  await crew.mu("workstream destroy other --yes --no-export");
  await dashboard.shows(/▸demo[\s\S]*other was destroyed/);
});
