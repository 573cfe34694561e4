import { join } from "node:path";
import { shellLine } from "../../src/base/shell";
import { ROOT } from "./crew";

/** The agent that runs each `RUN:` line of its brief, with the brief on stdin, and then closes its task. */
export const SCRIPTED = shellLine([process.execPath, join(ROOT, "dist", "scripted-agent.cjs")]);

/** Writes a plan from `{ id: [script, more fields] }`, outside the project, and gives its path. */
export function writePlan(crew, tasks) {
  const list = Object.entries(tasks).map(([id, [script, more]]) => ({
    id,
    title: id,
    description: `RUN: ${script}`,
    ...more,
  }));
  return crew.write("../plan.json", JSON.stringify(list));
}

export const startRun = (crew, ...args) => crew.run(["run", "--json", "--command", SCRIPTED, ...args]);

export async function finishRun(running) {
  const { exitCode, stdout, stderr } = await running;
  if (!stdout) throw new Error(stderr);
  return { exitCode, stderr, ...JSON.parse(stdout) };
}

/** Twelve tasks in four layers. Each one's file lists those that it found of its blockers, which must all be there. */
export const TWELVE = Object.fromEntries(
  Array.from({ length: 12 }, (_, index) => {
    const blockedBy = index < 3 ? [] : [index - 3, index - 3 + (index % 3 === 2 ? -1 : 1)].map((other) => `t${other}`);
    return [`t${index}`, [`ls README.md ${blockedBy.join(" ")} > t${index}`, { blockedBy }]];
  }),
);

export const filesOfTwelve = () =>
  Object.values(TWELVE).map(([, { blockedBy }]) => `${["README.md", ...blockedBy].sort().join("\n")}\n`);

export const eventsOf = async (crew, type) => (await crew.mu(`log -n 0 --kind ${type}`)).items;

/** Resolves once the log has grown by so many entries, or the run has ended. */
export async function afterEntries(crew, running, count) {
  const tail = crew.run("log --tail -n 1");
  let seen = -1;
  const reached = new Promise((done) =>
    tail.stdout.on("data", (chunk) => {
      seen += String(chunk).split("\n").length - 1;
      if (seen >= count) done();
    }),
  );
  await Promise.race([reached, running]);
  tail.kill();
}
