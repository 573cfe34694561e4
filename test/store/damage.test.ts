import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { MU, test } from "../support/crew";
import { addTasks, listed } from "../tasks/support";

const DAMAGE = {
  "overwritten in the middle": (bytes) => Buffer.from(bytes).fill(0xab, 4096),
  "cut short": (bytes) => bytes.subarray(0, 10_000),
  "cut to nothing": () => "",
};

test.for(Object.keys(DAMAGE))("a database that is %s is left alone, and has a way back", async (kind, { crew }) => {
  await addTasks(crew, "a");
  await crew.mu("snapshot create");
  const path = `${crew.state}/muster.db`;
  const damaged = Buffer.from(DAMAGE[kind](readFileSync(path)));
  crew.write(path, damaged);

  const { message, nextSteps } = await crew.error("task add -t More");
  const doctor = await crew.run("doctor --json");

  expect(message).toContain("it is damaged");
  expect(nextSteps[0].command).toBe("mu snapshot list");
  expect(readFileSync(path).equals(damaged)).toBe(true);
  expect(doctor.exitCode).toBe(1);
  const { command } = JSON.parse(doctor.stdout).items.find(({ status }) => status === "failure");
  const { keptAt } = await crew.mu(command.replace("mu ", ""));
  expect(readFileSync(keptAt).equals(damaged)).toBe(true);
  expect(await listed(crew, "task list")).toEqual(["a"]);
});

// Permissions do not stop root, and no test may fill a real disk, so these use a small file system of their own.
const canMount = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", "/mnt"]).status === 0;

const TROUBLE = {
  "cannot be written": ["mount -o remount,ro disk", "mount -o remount,rw disk"],
  "the disk is full": ["cat /dev/zero > disk/filler", "rm disk/filler"],
};

test.skipIf(!canMount).for(Object.keys(TROUBLE))("a write says '%s', and loses nothing", async (cause, { crew }) => {
  await addTasks(crew, "a");
  const [start, end] = TROUBLE[cause];
  const script = `mkdir disk; mount -t tmpfs -o size=2m none disk; cp -a "$MU_STATE_DIR/." disk; export MU_STATE_DIR=disk
    ${start}; "$@" task add -t More; echo "exit $?"; cmp disk/muster.db ../state/muster.db && echo untouched
    ${end}; "$@" task list`;

  const { stdout, stderr } = await crew.exec("unshare", ["-rm", "sh", "-c", script, "sh", process.execPath, MU]);

  expect(stderr).toMatch(new RegExp(`error: Cannot use the database .*${cause}.*df -h`, "s"));
  expect(stdout).toMatch(/^exit 1\nuntouched\n.*\na .*Do a$/);
});
