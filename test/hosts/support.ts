import { expect } from "vitest";
import { test as base, Crew } from "../support/crew";
import { Hosts } from "../support/hosts/hosts.mjs";
import { eventsOf } from "../support/plans";

/** True on macOS, and where no namespaces or no sshd can be had. */
export const LACKS_HOSTS = Boolean(process.env.MU_TEST_WITHOUT_HOSTS);

export const test = base.extend({
  hosts: async ({ skip }, use) => {
    skip(LACKS_HOSTS);
    const hosts = new Hosts();
    await use(hosts);
    await hosts.dispose();
  },
  // The crew ends first, so that nothing is left to start a keeper.
  bare: async ({ parentFolder, hosts }, use) => {
    const crew = new Crew(parentFolder);
    hosts.offerTo(crew.env);
    await use(crew);
    await crew.dispose();
  },
});

/** The scripted agent, at either end. It keeps each prompt that it takes in its home. */
export const AGENT = 'scripted-agent "$HOME/prompts"';

export const startRun = (crew, plan, seats, ...args) =>
  crew.run(["run", plan, "--json", "--command", AGENT, "--crew", seats, ...args]);

/** A shell line that waits until the test has written this file in the agent's home. */
export const waitFor = (file) => `until test -e ~/${file}; do sleep 0.1; done`;

export const linesOf = (text) => (text ?? "").split("\n").slice(0, -1);

export const promptsOn = (host) => linesOf(host.read("prompts")).map((line) => JSON.parse(line));

/** The task of each brief that an agent there has taken. Any other prompt is given whole. */
export const briefsOn = (host) => promptsOn(host).map((prompt) => /^\[Task (\w+)/.exec(prompt)?.[1] ?? prompt);

export const notesOf = async (crew, task) =>
  (await crew.mu(["task", "notes", task])).items.map(({ content }) => content);

/** Those of the target's commits, but for the first. */
export const subjectsOf = async (crew) => (await crew.git("log", "--format=%s")).split("\n").slice(0, -1).sort();

/** `MU_TEST_SEED` is the first, and `MU_TEST_SEEDS` says how many. */
export const SEEDS = Array.from(
  { length: Number(process.env.MU_TEST_SEEDS ?? 1) },
  (_, index) => Number(process.env.MU_TEST_SEED ?? 7) + index,
);

/** Tasks that each wait for the one before. Each adds a line to its file and a note to itself, and then runs its script. */
export function chainOf(scripts, noteOn = (task) => `mu task note ${task} Begun`) {
  const taskOf = (script, index) => [
    `t${index}`,
    [`echo once >> t${index} && ${noteOn(`t${index}`)} && ${script}`, { blockedBy: index ? [`t${index - 1}`] : [] }],
  ];
  return Object.fromEntries(scripts.map(taskOf));
}

export async function expectEachOnce(crew, summary, tasks) {
  const names = Object.keys(tasks);
  expect(summary, summary.stderr).toMatchObject({ exitCode: 0, counts: { closed: names.length } });
  expect(names.map((name) => crew.read(name))).toEqual(names.map(() => "once\n"));
  expect(await subjectsOf(crew)).toEqual(names.toSorted());
  for (const name of names)
    expect(
      (await notesOf(crew, name)).filter((note) => note === "Begun"),
      name,
    ).toHaveLength(1);
  expect((await eventsOf(crew, "task.closed")).map(({ data }) => data.task)).toEqual(names);
}
