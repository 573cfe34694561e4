import { symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { test } from "../support/crew";

const chosen = async (crew, options, flags = "") => (await crew.mu(`me ${flags}`, options)).workstreamName;

/** The variables that tmux gives to a program in this pane or session. */
async function inside(crew, target) {
  const [TMUX, TMUX_PANE] = (await crew.tmux("display", "-p", "-t", target, "#{socket_path},#{pid},0\n#D")).split("\n");
  return { TMUX, TMUX_PANE };
}

test("the innermost project that holds the folder chooses the workstream", async ({ crew }) => {
  const nested = dirname(crew.write("vendor/lib/a.txt", ""));
  const [link, worktree] = [join(crew.root, "link"), join(crew.root, "worktree")];
  symlinkSync(crew.repo, link);
  await crew.git("worktree", "add", worktree);
  await crew.git("init", nested);
  await crew.mu("workstream init lib", { cwd: nested });

  for (const cwd of [dirname(nested), link, worktree]) expect(await chosen(crew, { cwd }), cwd).toBe("demo");
  expect(await chosen(crew, { cwd: nested })).toBe("lib");
  expect(await crew.error("me", { cwd: dirname(crew.write("../repo-two/a.txt", "")) })).toMatchObject({
    error: "WorkstreamNotFoundError",
    exitCode: 3,
  });
});

test("among several, -w beats MU_SESSION, which beats the tmux session; with none it exits 4", async ({ crew }) => {
  await crew.mu("workstream init other");
  const pane = await inside(crew, "=mu-other:");

  expect(await crew.error("me")).toMatchObject({ exitCode: 4, message: expect.stringContaining("demo, other") });
  expect(await chosen(crew, { env: pane })).toBe("other");
  expect(await chosen(crew, { env: { ...pane, MU_SESSION: "demo" } })).toBe("demo");
  expect(await chosen(crew, { env: { MU_SESSION: "demo" } }, "-w other")).toBe("other");
  expect((await crew.error("-w ohter me")).message).toContain("Did you mean other?");
});

test("a qualified name chooses the workstream, and no edge crosses two", async ({ crew }) => {
  const env = { MU_SESSION: "demo" };
  await crew.mu("workstream init other");
  await crew.mu("task add other/build -t Theirs", { env });
  await crew.mu("task add build -t Ours", { env });

  expect(await crew.task("other/build")).toMatchObject({ title: "Theirs", workstreamName: "other" });
  expect(await crew.error("task block demo/build --by other/build")).toMatchObject({ exitCode: 2 });
});

test("a qualified name in an option chooses the workstream too", async ({ crew }) => {
  await crew.mu("workstream init other");
  await crew.mu("task add other/design -t Design");

  expect((await crew.mu("task add -t Build -b other/design")).task.workstreamName).toBe("other");
  expect(await crew.mu("task unblock build --by other/design")).toMatchObject({ changed: true });
});

test("a caller in an agent's pane is that agent, unless MU_AGENT_NAME says otherwise", async ({ crew }) => {
  const pane = await inside(crew, (await crew.spawn("worker-1")).paneId);

  expect(await crew.mu("me", { env: pane })).toMatchObject({ name: "worker-1", agent: { name: "worker-1" } });
  expect(await crew.mu("me", { env: { ...pane, MU_AGENT_NAME: "ann" } })).toMatchObject({ name: "ann" });
});
