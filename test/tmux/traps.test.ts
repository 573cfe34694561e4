import { mkdirSync } from "node:fs";
import { expect } from "vitest";
import { KEYS, pasteText, pressKey } from "../../src/tmux/input";
import { surveyPanes } from "../../src/tmux/panes";
import { test } from "../support/crew";
import { spawnToy, withStandIn } from "../support/toy";

const paneOf = async (crew, { paneId }) =>
  (await surveyPanes({ env: crew.env })).panes.find((pane) => pane.paneId === paneId);

test("a paste into a pane that has just died does not crash the server", async ({ crew }) => {
  const agent = await crew.spawn("w");
  const pane = await paneOf(crew, agent);
  process.kill(pane.pid, "SIGKILL");
  await expect.poll(async () => (await paneOf(crew, agent)).isDead).toBe(true);

  expect(await pasteText({ env: crew.env }, pane, "hello")).toBe(false);
  expect(await pressKey({ env: crew.env }, pane, KEYS.enter)).toBe(false);

  expect(await crew.tmux("list-buffers")).toBe("");
  expect(await crew.error("agent send w hello")).toMatchObject({ error: "AgentDiedError", exitCode: 6 });
});

test("a stranger's pane with an agent's old id is never touched", async ({ crew }) => {
  const agent = await crew.spawn("w");
  await crew.killServer();
  await crew.tmux("new-session", "-d", "-s", "mine", "cat", ";", "new-window", `cat > ${crew.root}/typed`);
  expect(await crew.tmux("list-panes", "-a", "-F", "#{pane_id}")).toContain(agent.paneId);

  expect(await crew.status("w")).toBe("terminated");
  await crew.error("agent send w hello");
  await crew.mu("agent close w");

  await crew.tmux("send-keys", "-t", agent.paneId, "mine", "Enter");
  await expect.poll(() => crew.read("../typed")).toBe("mine\n");
});

test("a name is never taken for a longer one that starts with it", async ({ bare: crew }) => {
  await crew.mu("workstream init api");
  await crew.mu("workstream init api-two");
  await crew.spawn("w-two", "-w", "api-two");
  const first = await crew.spawn("w", "-w", "api-two");
  await crew.tmux("kill-session", "-t", "=mu-api", ";", "kill-pane", "-t", first.paneId);

  await crew.mu("workstream destroy api --yes");
  await crew.mu("agent close api-two/w");

  expect(await crew.status("api-two/w-two")).toBe("needs_input");
});

test("names with dots are refused before anything is made, and a project may have them", async ({ bare: crew }) => {
  const options = { cwd: `${crew.root}/shop.example.io` };
  mkdirSync(options.cwd);
  expect(await crew.error("workstream init shop.example.io", options)).toMatchObject({
    exitCode: 2,
    message: expect.stringContaining("shop-example-io"),
  });
  await crew.mu("workstream init shop", options);

  expect((await crew.error("agent spawn v1.2 --command sh", options)).exitCode).toBe(2);
  await crew.mu("agent spawn v1-2 --command sh", options);

  expect(await crew.tmux("list-windows", "-a", "-F", "#S #W")).toBe("mu-shop shell\nmu-shop v1-2");
});

test("formats and semicolons in a folder, a window's name and a message stay text", async ({ bare: crew }) => {
  const odd = "a #{pid} #(touch x) #[bold] ## é;";
  mkdirSync(`${crew.root}/${odd}`);
  await crew.mu(["workstream", "init", "demo", "--repo", `../${odd}`]);
  crew.env.MU_SESSION = "demo";

  const toy = await spawnToy(crew, "w", [], ["--tab", odd]);
  await crew.mu(["agent", "send", "w", odd]);

  await expect.poll(toy.prompts).toEqual([odd]);
  const listing = await crew.tmux("list-panes", "-a", "-F", "#{window_name}|#{pane_current_path}");
  expect(listing.split("\n")).toEqual([`shell|${crew.root}/${odd}`, `${odd}|${crew.root}/${odd}`]);
});

test("a message to a pane in copy mode is submitted once, as one prompt", async ({ crew }) => {
  const toy = await spawnToy(crew, "w");
  await crew.tmux("copy-mode", "-t", toy.paneId);

  await crew.mu(["agent", "send", "w", "one\ntwo"]);

  await expect.poll(toy.prompts).toEqual(["one\ntwo"]);
});

test("with synchronize-panes on, no key reaches a sibling pane", async ({ crew }) => {
  const [a, b] = [await spawnToy(crew, "a", [], ["--tab", "pair"]), await spawnToy(crew, "b", [], ["--tab", "pair"])];
  await crew.tmux(
    "send-keys",
    "-t",
    b.paneId,
    "draft",
    ";",
    "set-option",
    "-w",
    "-t",
    a.paneId,
    "synchronize-panes",
    "on",
  );

  await crew.mu("agent send a hello");
  await expect.poll(a.prompts).toEqual(["hello"]);

  await crew.tmux("send-keys", "-t", b.paneId, " whole", "Enter");
  await expect.poll(b.prompts).toEqual(["draft whole"]);
});

test("without a UTF-8 locale, names and screens come back whole", async ({ crew }) => {
  crew.env.LANG = "C";
  await crew.spawn("w", "--tab", "größe");
  await crew.tmux("new-window", "-d", "-t", "mu-demo:", "-n", "窓", "cat");

  expect(await crew.mu("agent list")).toMatchObject({
    items: [{ window: "größe", status: "needs_input" }],
    orphans: [{ window: "窓" }],
  });
});

test("a missing pane does not hide the ones after it, and all are read in one call", async ({ crew }) => {
  const [first] = await Promise.all(["a", "b", "c"].map((name) => crew.spawn(name)));
  // Spawns side by side may leave a window's label out of date, and putting that right takes a call of its own.
  await crew.mu("agent list");
  await crew.tmux("kill-pane", "-t", first.paneId);
  const counted = await withStandIn(crew, "tmux", `echo call >> ${crew.root}/calls; exec $REAL "$@"`);

  const { items } = await crew.mu("agent list", counted);

  expect(items.map(({ status }) => status)).toEqual(["terminated", "needs_input", "needs_input"]);
  expect(crew.read("../calls")).toBe("call\n");
});

test("with no agent alive, a task verb does not call tmux", async ({ crew }) => {
  await crew.mu("task next", await withStandIn(crew, "tmux", `echo call >> ${crew.root}/calls`));
  expect(crew.read("../calls")).toBeUndefined();
});

test("each agent has a large window, and a tab holds more than four", async ({ crew }) => {
  const alone = await crew.spawn("alone");
  await Promise.all([1, 2, 3, 4, 5, 6].map((n) => crew.spawn(`w${n}`, "--tab", "crowd")));

  expect(await crew.tmux("display", "-p", "-t", alone.paneId, "#{pane_width} #{window_panes}")).toBe("200 1");
  expect(await crew.tmux("list-windows", "-t", "mu-demo", "-F", "#W #{window_panes}")).toContain("crowd 6");
});

test("the end of a paste inside a text does not turn the rest into keys, nor reach the reader", async ({ crew }) => {
  const toy = await spawnToy(crew, "w");

  await crew.mu(["agent", "send", "w", "before\x1b[201~\rafter\x03\ttab"]);

  await expect.poll(toy.prompts).toEqual(["before[201~\nafter\ttab"]);
});

test("the user's own tmux settings are obeyed and left as they were", async ({ bare: crew }) => {
  crew.write(
    "../home/.tmux.conf",
    "set -g base-index 1\nset -gw pane-base-index 1\nset -g prefix C-a\nbind x kill-pane\n",
  );
  await crew.tmux("new-session", "-d", "-s", "mine", "cat");
  const settings = () =>
    crew.tmux(..."show -g ; show -gw ; show -s ; show-hooks -g ; show-environment -g ; list-keys".split(" "));
  const before = await settings();

  await crew.mu("workstream init demo");
  const [a, b] = await Promise.all([spawnToy(crew, "a"), spawnToy(crew, "b")]);
  await Promise.all([crew.mu("agent send a for-a"), crew.mu("agent send b for-b")]);
  await expect.poll(() => [a.prompts(), b.prompts()]).toEqual([["for-a"], ["for-b"]]);
  await crew.mu("workstream destroy --yes");

  expect(await settings()).toBe(before);
});

test("a session of the same name that mu did not make outlives the workstream", async ({ bare: crew }) => {
  await crew.tmux("new-session", "-d", "-s", "mu-demo", "cat");
  await crew.mu("workstream init demo");
  await crew.spawn("w");

  await crew.mu("workstream destroy --yes");

  expect(await crew.tmux("list-panes", "-a", "-F", "#S #{pane_id}")).toBe("mu-demo %0");
});

test("a key is pasted with -S only where tmux has that flag, without which it would be spelt out", async ({ crew }) => {
  await crew.spawn("worker-1");
  await crew.mu(["agent", "send", "worker-1", "sleep 600"]);
  await expect.poll(() => crew.status("worker-1")).toBe("busy");
  // Whatever its version, the real tmux is made to behave as 3.7 does.
  const newer = await withStandIn(
    crew,
    "tmux",
    `case "$*" in
      *list-commands) echo 'paste-buffer (pasteb) [-dprS] [-s separator]'; exit;;
      *"'-S' '-b'"*) $REAL -L test list-commands | grep -q 'paste-buffer.*S]' && exec $REAL "$@";;
      *paste-buffer*) cat -v | $REAL "$@"; exit;;
    esac
    for word; do shift; set -- "$@" "$(printf %s "$word" | sed "s/'-S' '-b'/'-b'/")"; done
    exec $REAL "$@"`,
  );

  await crew.mu("agent interrupt worker-1", newer);

  await expect.poll(() => crew.status("worker-1")).toBe("needs_input");
});
