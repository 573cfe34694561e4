import { join } from "node:path";
import { shellLine } from "../../src/base/shell";

/** The command that starts a toy agent, and a view of what that agent was given. */
export function toyProgram(crew, name, ...habits) {
  const log = join(crew.root, `${name}.jsonl`);
  // A line that is still being written has no newline yet.
  const entries = () =>
    (crew.read(log) ?? "")
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return {
    command: shellLine([process.execPath, join(import.meta.dirname, "toy-agent.mjs"), "--log", log, ...habits]),
    entries,
    prompts: () => entries().flatMap((entry) => entry.prompt ?? []),
  };
}

export async function spawnToy(crew, name, habits = [], spawnOptions = []) {
  const toy = toyProgram(crew, name, ...habits);
  return { ...toy, ...(await crew.spawn(name, "--command", toy.command, ...spawnOptions)) };
}

/** An environment in which the given program is this shell script. The real one is `$REAL`. */
export async function withStandIn(crew, program, script) {
  const real = await crew.sh(`command -v ${program}`);
  crew.write(`../stand-ins/${program}`, `#!/bin/sh\nREAL=${real}\n${script}\n`, 0o755);
  return { env: { PATH: `${join(crew.root, "stand-ins")}:${crew.env.PATH}` } };
}
