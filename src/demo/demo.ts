import type { Context } from "../context/context";
import { type Narrator, type Stage, setStage } from "./stage";

async function perform({ mu }: Stage, { say }: Narrator): Promise<void> {
  say("A workstream is a task graph, a crew and a tmux session. Lay out the tasks:");
  await mu("workstream", "init", "auth");
  await mu("task", "add", "--title", "Design auth", "--impact", "80");
  await mu("task", "add", "--title", "Build auth", "--blocked-by", "design_auth");
  for (const [agent, task] of [
    ["worker-1", "design_auth"],
    ["worker-2", "build_auth"],
  ] as const) {
    say(`Start ${agent} in a worktree of its own, and hand it ${task}. A shell stands in for the model:`);
    await mu("agent", "spawn", agent, "--workspace", "--command", "sh");
    await mu("task", "claim", task, "--for", agent);
    await mu(
      "agent",
      "send",
      agent,
      `echo done > ${task}.md && git add . && git commit -qm ${task} && mu task close ${task}`,
    );
    await mu("task", "wait", task, "--timeout", "60");
  }
  say("See how things stand, and what happened:");
  await mu("state");
  await mu("log");
  say("Take it all down. Work that is not merged is kept:");
  await mu("workstream", "destroy", "--yes");
}

export async function runDemo(
  host: Pick<Context, "env" | "signal">,
  keep: boolean,
  narrator: Narrator,
): Promise<{ keptAt: string | null }> {
  const stage = await setStage(host, narrator);
  try {
    await perform(stage, narrator);
    return { keptAt: keep ? stage.project : null };
  } finally {
    await stage.strike(keep);
  }
}
