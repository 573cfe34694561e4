import { expect } from "vitest";
import { labelText } from "../../src/tmux/labels";
import { test } from "../support/crew";
import { spawnToy, withStandIn } from "../support/toy";

test("each agent's window shows its name, status and task, in mu's session only", async ({ crew }) => {
  const entryOf = (paneId) => crew.tmux("display", "-p", "-t", paneId, "#{T:window-status-format}");
  const globals = () => crew.tmux("show-options", "-g", ";", "show-options", "-gw");
  const before = await globals();
  const foreign = await crew.tmux("new-session", "-d", "-s", "mine", "-P", "-F", "#{pane_id}", "sh");
  const [{ paneId }, shared] = await Promise.all([
    spawnToy(crew, "w", ["--hooks"]),
    spawnToy(crew, "a", ["--hooks"], ["--tab", "pair"]),
    spawnToy(crew, "b", ["--hooks"], ["--tab", "pair"]),
    crew.mu(["agent", "adopt", foreign, "--name", "guest"]),
    crew.mu(["task", "add", "build", "--title", "#(touch pwned) #{pid}"]),
  ]);

  await crew.mu("task claim build --for w");
  expect(await entryOf(paneId)).toMatch(/^\d:w needs_input build\W?$/);
  expect(await entryOf(shared.paneId)).toMatch(/^\d:pair( \[[ab] needs_input\]){2}/);
  await crew.mu("hook dialog", { env: { MU_AGENT_NAME: "w" } });
  expect(await entryOf(paneId)).toMatch(/:w needs_permission build/);

  await crew.mu("task next", await withStandIn(crew, "tmux", `echo call >> ${crew.root}/calls; exec $REAL "$@"`));
  expect(crew.read("../calls")).toBe("call\n");
  expect(await crew.tmux("display", "-p", "-t", paneId, "#W")).toBe("w");
  expect(await crew.tmux("show-options", "-w", "-t", foreign)).toBe("");
  expect(await globals()).toBe(before);
});

test("a label holds nothing that the status bar would obey", () => {
  expect(labelText("a#[fg=red]#(id)#{pid}\x1b\tb")).toBe("a[fg=red](id){pid}b");
});
