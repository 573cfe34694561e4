import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { isObject, parseJson, readText } from "../base/json";
import { type Environment, shellLine } from "../base/shell";

const LOG_IN_MS = 30_000;

function askShell(shell: string, flags: string, file: string): Environment | undefined {
  const dump = `require("fs").writeFileSync(process.argv[1], JSON.stringify(process.env))`;
  // With no pipe to wait on, a job that the shell's start-up leaves running holds nothing up.
  spawnSync(shell, [flags, shellLine([process.execPath, "-e", dump, file])], {
    stdio: "ignore",
    timeout: LOG_IN_MS,
    killSignal: "SIGKILL",
  });
  const found = parseJson(readText(file) ?? "");
  rmSync(file, { force: true });
  return isObject(found) ? (found as Environment) : undefined;
}

/** What the user would have after `ssh host`. sshd runs a command in no log-in shell, so without most of their PATH and keys. */
export function logInEnvironment(given: Environment, folder: string): Environment {
  const [shell, file] = [given.SHELL ?? "/bin/sh", join(folder, `environment-${process.pid}`)];
  const env = askShell(shell, "-lic", file) ?? askShell(shell, "-lc", file) ?? given;
  return { ...env, PATH: [env.PATH, dirname(process.execPath)].filter(Boolean).join(delimiter) };
}
