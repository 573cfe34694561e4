import { renameSync } from "node:fs";
import { expect } from "vitest";
import { test } from "../support/crew";
import { withStandIn } from "../support/toy";

async function working(crew) {
  await crew.mu("task add --title Build");
  const agent = await crew.spawn("w");
  await crew.mu("task claim build --for w");
  return agent;
}

test("a task goes back to the queue on the first verb after its agent's pane dies", async ({ crew }) => {
  const agent = await working(crew);

  await crew.tmux("kill-pane", "-t", agent.paneId);

  const { task, notes } = await crew.mu("task show build");
  expect(task).toMatchObject({ status: "OPEN", ownerName: null });
  expect(notes).toMatchObject([{ author: "mu", content: expect.stringContaining("w died") }]);
  expect((await crew.mu("state")).attention).toMatchObject([{ kind: "dead_agent", name: "w" }]);
  expect((await crew.error("task claim build --for w")).exitCode).toBe(6);
});

test("a wait ends with exit 6 when the owner's pane dies, and with 7 when the owner stalls", async ({ crew }) => {
  const agent = await working(crew);
  expect(await crew.error("task wait build --stuck-after 0.2 --on-stall exit")).toMatchObject({
    error: "StalledError",
    exitCode: 7,
  });
  const waiting = crew.run("task wait build --stuck-after 0.2");
  await new Promise((warned) => waiting.stderr.once("data", warned));

  await crew.tmux("kill-pane", "-t", agent.paneId);

  expect(await waiting).toMatchObject({ exitCode: 6, stderr: expect.stringMatching(/has stalled.*w is gone/s) });
});

test("a death that the lead has since acted on does not end a new wait", async ({ crew }) => {
  const agent = await working(crew);
  await crew.tmux("kill-pane", "-t", agent.paneId);
  expect((await crew.run("task wait build")).exitCode).toBe(6);

  await crew.spawn("second");

  expect((await crew.run("task wait build --timeout 0.2")).exitCode).toBe(5);
});

test("when tmux fails, agents are unreachable and nothing is reaped", async ({ crew }) => {
  await working(crew);
  const broken = await withStandIn(crew, "tmux", "echo 'lost server' >&2; exit 1");

  expect((await crew.mu("agent list", broken)).items).toMatchObject([{ status: "unreachable", tasks: ["build"] }]);
  expect((await crew.error("agent close w", broken)).exitCode).toBe(5);

  expect(await crew.agent("w")).toMatchObject({ status: "needs_input", tasks: ["build"] });
});

test("a live server whose socket was deleted is not taken for a dead one", async ({ crew }) => {
  await working(crew);
  const socket = await crew.tmux("display", "-p", "#{socket_path}");

  renameSync(socket, `${socket}-moved`);

  expect(await crew.agent("w")).toMatchObject({ status: "unreachable", tasks: ["build"] });
});

test("a dead server's agents are terminated", async ({ crew }) => {
  await working(crew);
  await crew.killServer();

  await expect.poll(() => crew.agent("w")).toMatchObject({ status: "terminated", tasks: [] });
});

test.for([
  ["before", [], `case "$*" in *new-window*) kill -9 $PPID; exit;; esac; exec $REAL "$@"`],
  ["after", ["w"], `$REAL "$@" || exit; case "$*" in *new-window*) kill -9 $PPID;; esac`],
])(
  "a spawn that is killed just %s its pane opens is put right by the next verb",
  async ([, names, script], { crew }) => {
    const killed = await crew.run("agent spawn w --command sh", await withStandIn(crew, "tmux", script));
    expect(killed.signal).toBe("SIGKILL");

    const { items, orphans } = await crew.mu("agent list");

    expect([items.map(({ name }) => name), orphans]).toEqual([names, []]);
    await crew.spawn("w");
    await expect.poll(() => crew.status("w")).toBe("needs_input");
  },
);
