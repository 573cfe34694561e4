export const names = (items) => items.map(({ name }) => name);

export const listed = async (crew, command, options) => names((await crew.mu(command, options)).items);

/** Options that run a command as this agent. */
export const as = (name) => ({ env: { MU_AGENT_NAME: name } });

/** Adds tasks in order, each written as its id and any flags: `"build -b design"`. */
export async function addTasks(crew, ...tasks) {
  for (const task of tasks) await crew.mu(`task add ${task} --title 'Do ${task.split(" ")[0]}'`);
}
