import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";

export function killOne(world, random, isTarget) {
  const victim = random.pick(world.processes().filter(({ words }) => isTarget(words)));
  try {
    if (victim) process.kill(victim.pid, "SIGKILL");
  } catch {
    // It had just ended.
  }
}

const isMu = (words) => words[1]?.endsWith("mu.cjs");

/** A sandbox counts too, whether it holds an agent, the gate or a call to git. */
const isAgent = (words) => words[1]?.endsWith("scripted-agent.cjs") || words[0].endsWith("/bwrap");

async function fillDisk(world, random) {
  const filler = join(world.disk, "filler");
  try {
    writeFileSync(filler, Buffer.alloc(33 * 2 ** 20));
  } catch (error) {
    if (error.code !== "ENOSPC") throw error;
  }
  await pause(200 + random.below(1000));
  rmSync(filler);
}

export const FAULTS = {
  "kill any mu": (world, random) => killOne(world, random, isMu),
  "kill the run": (world, random) => killOne(world, random, (words) => isMu(words) && words[2] === "run"),
  "kill a short mu": (world, random) => killOne(world, random, (words) => isMu(words) && words[2] !== "run"),
  "kill an agent": (world, random) => killOne(world, random, isAgent),
  "kill the tmux server": (world, random) => killOne(world, random, (words) => words.includes("new-session")),
  "fill the disk": fillDisk,
  "spoil a call": (world, random) => {
    const fault = `${random.pick(Object.keys(world.real))}-${random.pick(["fails", "fails", "fails-late", "hangs"])}`;
    writeFileSync(join(world.faults, fault), "");
  },
};

// Spoilt calls have the most kinds, so they come the most often.
export const MIX = [...Object.keys(FAULTS), ...Array(4).fill("spoil a call")];
