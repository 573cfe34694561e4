import { expect } from "vitest";

export const asAgent = (name) => ({ env: { MU_AGENT_NAME: name } });

/** A task's submissions, each as its state. */
export const statesOf = async (crew, task) =>
  (await crew.mu(["task", "show", task])).submissions.map(({ state }) => state);

/** The files that work has added to the target. */
export async function landedFiles(project) {
  const files = (await project.git("ls-tree", "-r", "--name-only", "main")).split("\n");
  return files.filter((name) => ![".gitignore", "README.md"].includes(name));
}

/** Every file that any ref leads to, less jj's own refs, which keep everything. */
export async function filesInRefs(project) {
  return (await project.git("log", "--exclude=refs/jj/*", "--all", "--format=", "--name-only")).split("\n");
}

/** Adds a task, and has an agent claim it in a workspace. Gives a function that writes a file there. */
export async function takeUp(project, task, agent) {
  const { crew } = project;
  const cwd = await project.workspace(agent);
  await crew.mu(["task", "add", task, "--title", task]);
  await crew.mu(["task", "claim", task], asAgent(agent));
  return Object.assign((name, text = name) => crew.write(`${cwd}/${name}`, text), { cwd });
}

/** Starts `mu land` with a gate that never ends, and returns once that runs. */
export async function startEndlessGate(project) {
  const { crew } = project;
  const landing = project.land("--gate", `echo $$ > ${crew.root}/gate; exec tail -f /dev/null`);
  await expect.poll(() => crew.read("../gate")).toMatch(/\n/);
  return { landing, pid: Number(crew.read("../gate")) };
}
