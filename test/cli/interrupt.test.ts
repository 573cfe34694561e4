import { expect } from "vitest";
import { MU, test } from "../support/crew";

test("a long verb shows what it is doing, and says what Ctrl-C leaves", async ({ crew }) => {
  const script = 'trap : INT; "$0" "$1" ask Which?; echo "exit $?"; read line';
  const command = ["env", "MU_AGENT_NAME=ann", "sh", "-c", script, process.execPath, MU];
  const pane = await crew.tmux("new-window", "-dP", "-F", "#D", "-t", "=mu-demo:", "-c", crew.repo, ...command);
  const screen = () => crew.tmux("capture-pane", "-p", "-t", pane);
  await expect.poll(screen).toMatch(/Waiting for the lead… \d+s/);

  await crew.tmux("send-keys", "-t", pane, "C-c");

  await expect.poll(screen).toMatch(/^warning: Interrupted. The question stands.*\nexit 130/);
});

test("other tools' words lead to mu's", async ({ bare }) => {
  for (const [typed, meant] of Object.entries({
    status: "state",
    "agent kill w": "agent close",
    "task done a": "task close",
  }))
    expect((await bare.error(typed)).message).toContain(`Did you mean ${meant}?`);
});
