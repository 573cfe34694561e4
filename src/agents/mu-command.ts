import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MU_ENTRY } from "../base/paths";
import { shellLine } from "../base/shell";
import { randomToken } from "../base/text";
import { MIGRATIONS } from "../store/schema";

// Each agent has a `mu` of its own on its PATH: a script that runs the installation which started it.

export const muCommandIn = (folder: string): string => join(folder, "bin", "mu");

const FORMAT_LINE = `# This mu reads database format ${MIGRATIONS.length}.`;

export function writeMuCommand(folder: string): void {
  const path = muCommandIn(folder);
  const draft = `${path}.${randomToken()}`;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // The agent may be running the old script at this moment, so the new one takes its place whole.
  writeFileSync(draft, `#!/bin/sh\n${FORMAT_LINE}\nexec ${shellLine([process.execPath, MU_ENTRY])} "$@"\n`, {
    mode: 0o700,
  });
  renameSync(draft, path);
}

/** An older installation refuses the database once this one has upgraded it, so the agents that it started get this one. */
export function updateMuCommand(folder: string): void {
  const path = muCommandIn(folder);
  if (existsSync(path) && !readFileSync(path, "utf8").includes(FORMAT_LINE)) writeMuCommand(folder);
}
