import { expect } from "vitest";
import { findProcess, fromPs } from "../../src/base/process-table";
import { MU, test } from "../support/crew";
import { spawnToy, toyProgram } from "../support/toy";

test("closing ends a program that ignores hang-ups, with its children", async ({ crew }) => {
  const script = `trap '' HUP TERM; (sleep 300 & echo $! >> ../pids); sleep 300 & echo $! $$ >> ../pids; echo up; wait`;
  await crew.spawn("w", "--command", script);
  await expect.poll(() => crew.read("../pids")?.trim().split(/\s/).length).toBe(3);
  const pids = crew.read("../pids").trim().split(/\s/).map(Number);
  expect(pids.filter(findProcess)).toEqual(pids);

  await crew.mu("agent close w");

  expect(pids.filter(findProcess)).toEqual([]);
  expect(await crew.mu("agent close w")).toMatchObject({ changed: false });
  expect((await crew.error("agent close nobody")).exitCode).toBe(3);
});

test("the same program, run by hand, outlives the crew", async ({ crew }) => {
  const toy = await spawnToy(crew, "w");
  await crew.tmux("new-session", "-d", "-s", "mine", toy.command);

  await crew.mu("workstream destroy --yes");

  expect(await crew.tmux("list-panes", "-a", "-F", "#S #{pane_dead}")).toBe("mine 0");
});

test("an agent can close itself", async ({ crew }) => {
  await crew.spawn("w");
  await crew.mu("agent send w 'mu agent close w'");
  await expect.poll(async () => (await crew.mu("agent list")).count).toBe(0);
});

test("kick signals the tool and never the program", async ({ crew }) => {
  const toy = await spawnToy(crew, "w");
  expect((await crew.error("agent kick w")).error).toBe("NoToolRunningError");
  await crew.mu(["agent", "send", "w", `TOOL sh -c 'touch ../started; exec sleep 300'`]);
  await expect.poll(() => crew.read("../started")).toBe("");

  await crew.mu("agent kick w --signal term");

  await expect.poll(toy.entries).toContainEqual({ toolEnded: "SIGTERM" });
  await expect.poll(() => crew.status("w")).toBe("needs_input");
});

test("a shell is busy while it runs a command, however quietly, and can be free once it is kicked", async ({
  crew,
}) => {
  await crew.spawn("w");
  await crew.mu("agent send w 'sleep 300'");
  await expect.poll(async () => (await crew.mu("agent show w")).evidence.reason).toBe("its shell is running sleep");
  expect((await crew.error("agent free w")).exitCode).toBe(4);

  await crew.mu("agent kick w");

  await expect.poll(() => crew.status("w")).toBe("needs_input");
  expect(await crew.mu("agent free w")).toMatchObject({ changed: true });
  expect(await crew.mu("agent free w")).toMatchObject({ changed: false, agent: { status: "free" } });
});

test("read gives the last lines, scrollback included, even after the program has exited", async ({ crew }) => {
  await crew.spawn("w");
  await crew.mu("agent send w 'seq 300; exit'");
  await expect.poll(() => crew.status("w")).toBe("terminated");

  const { scrollback } = await crew.mu("agent read w -n 200");

  expect(scrollback.split("\n")).toEqual(Array.from({ length: 200 }, (_, index) => String(101 + index)));
});

test("an orphan pane is listed, and once adopted is an agent like any other", async ({ crew }) => {
  const toy = toyProgram(crew, "toy");
  const paneId = await crew.tmux(
    "new-window",
    "-d",
    "-P",
    "-F",
    "#{pane_id}",
    "-t",
    "mu-demo:",
    "-n",
    "helper",
    toy.command,
  );
  await expect.poll(() => crew.tmux("capture-pane", "-p", "-t", paneId)).toContain(">");
  expect((await crew.mu("agent list")).orphans).toMatchObject([{ paneId, window: "helper" }]);

  expect(await crew.mu(`agent adopt ${paneId}`)).toMatchObject({ changed: true, agent: { name: "helper", paneId } });
  expect(await crew.mu(`agent adopt ${paneId}`)).toMatchObject({ changed: false });
  await crew.mu("agent send helper hello");

  await expect.poll(toy.prompts).toEqual(["hello"]);
  expect((await crew.mu("agent list")).orphans).toEqual([]);
  expect((await crew.error("agent adopt %99")).exitCode).toBe(3);
});

test("an adopted pane is known as the caller by its pane id", async ({ crew }) => {
  await crew.mu("agent adopt %0 --name by-hand");
  await crew.mu(["agent", "send", "by-hand", `${process.execPath} ${MU} log hello`]);

  await expect.poll(async () => (await crew.mu("log --kind message")).items).toMatchObject([{ source: "by-hand" }]);
});

test("attach shows the agent's pane on a terminal, and without one gives the command", async ({ crew }) => {
  const { paneId } = await crew.spawn("w");
  expect(await crew.text("agent attach w")).toContain(`attach-session -t ${paneId}`);

  await crew.succeed("tmux", ["-L", "outer", "new-session", "-d", process.execPath, MU, "agent", "attach", "w"]);

  await expect.poll(() => crew.tmux("list-clients", "-F", "#{pane_id}")).toBe(paneId);
});

test("ps describes a process as /proc does", () => {
  const { pid, parent, group } = findProcess(process.pid);
  expect(fromPs(["-p", String(pid)])).toMatchObject([{ pid, parent, group }]);
});

test("ps never dates a process before its start, so that a kick finds the tool of this turn", ({ bare }) => {
  const before = Date.now();
  const { pid } = bare.exec("cat", [], { stdin: "pipe" });
  const [{ startedAt }] = fromPs(["-p", String(pid)]);
  expect(startedAt).toBeGreaterThanOrEqual(before);
});
