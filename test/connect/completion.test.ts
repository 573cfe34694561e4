import { existsSync } from "node:fs";
import { expect } from "vitest";
import { has } from "../../scripts/system.mjs";
import { test } from "../support/crew";
import { putOnPath } from "../support/docs";
import { sizedSession } from "../support/terminal";

const SHELLS = {
  bash: ["bash --norc", 'eval "$(mu completion bash)"'],
  zsh: ["zsh -f", 'eval "$(mu completion zsh)"'],
  fish: ["fish --no-config", "mu completion fish | source"],
};

test.for(Object.keys(SHELLS))("Tab completes verbs, flags and live names in %s", async (shell, { crew, skip }) => {
  // CI installs all three.
  skip(!has(shell) && !process.env.CI, `${shell} is not installed`);
  const [start, load] = SHELLS[shell];
  putOnPath(crew);
  await crew.mu("task add -t 'Build auth'");
  await crew.spawn("worker-1");
  await crew.tmux(...sizedSession("person", [200, 24], `PATH='${crew.env.PATH}' exec ${start}`));
  const screen = () => crew.tmux("capture-pane", "-p", "-t", "=person:");
  await crew.tmux("send-keys", "-t", "=person:", `${load}; echo load''ed`, "Enter");
  await expect.poll(screen).toContain("loaded");

  let line = "mu ";
  await crew.tmux("send-keys", "-t", "=person:", line);
  for (const word of ["ta|sk", "cla|im", "b|uild_auth", "--ev|idence", "READ|ME.md", "--work|stream", "d|emo"]) {
    await crew.tmux("send-keys", "-t", "=person:", "-l", "--", `${word.split("|")[0]}\t`);
    line += `${word.replace("|", "")} `;
    await expect.poll(screen).toContain(line.trimEnd());
  }
});

test("each place is offered what fits it", async ({ crew }) => {
  await crew.mu("task import -", { input: "## Build\n## Test\n" });
  await crew.spawn("worker-1");
  const offers = {
    "agent d": ["deny"],
    "agent send ''": ["worker-1"],
    "agent send worker-1 ''": [],
    "task wait build ''": ["build", "test"],
    "task claim --force --for ''": ["worker-1"],
    "task add -t X -b build,t": ["build,test"],
    "task list --status in": ["in_progress"],
    "-w demo diff ''": ["build", "test", "worker-1"],
    "run --cli co": ["codex", "copilot"],
  };

  for (const [words, expected] of Object.entries(offers))
    expect((await crew.mu(`completion bash -- ${words}`)).items, words).toEqual(expected);
});

test("completion makes no state", async ({ bare }) => {
  expect(await bare.text("completion bash -- task show ''")).toBe("");
  expect(existsSync(bare.state)).toBe(false);
});
