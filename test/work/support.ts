import { asAgent } from "../life/support";

async function touchedOnTarget(project, since) {
  const listing = await project.git("log", "--format=", "--name-only", `${since}..main`);
  return [...new Set(listing.split("\n").filter(Boolean))].sort();
}

/** Has the agent `w` claim the task `a`. Gives what it can then do, and what has reached the target since. */
export async function beginTask(project, task = "a") {
  const { crew } = project;
  const cwd = await project.workspace("w");
  const here = { cwd, ...asAgent("w") };
  await crew.mu(["task", "add", task, "--title", task]);
  await crew.mu(["task", "claim", task], here);
  return {
    cwd,
    here,
    sh: (line) => crew.sh(line, { cwd }),
    close: (...flags) => crew.mu(["task", "close", task, ...flags], here),
    /** Lands it, and gives each file that a landed commit touches. */
    async land(...flags) {
      const before = await project.git("rev-parse", "main");
      const { items, exitCode } = await project.land(...flags);
      if (exitCode !== 0) throw new Error(JSON.stringify(items));
      return touchedOnTarget(project, before);
    },
  };
}
