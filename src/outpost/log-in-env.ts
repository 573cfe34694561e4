import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { isObject, parseJson, readText } from "../base/json";
import { type Environment, shellLine } from "../base/shell";
import { asShellInput } from "../hosts/shell-input";

const LOG_IN_MS = 30_000;
/** Runs its arguments with `$0` as their input. Node would give that through a socket, from which fish reads no commands. */
const WITH_INPUT = 'exec "$@" <<END\n$0\nEND';

function askShell(shell: string, flags: "-lic" | "-lc" | "-l", file: string): Environment | undefined {
  const dump = `require("fs").writeFileSync(process.argv[1], JSON.stringify(process.env))`;
  const command = shellLine([process.execPath, "-e", dump, file]);
  const args = flags === "-l" ? [flags] : [flags, command];
  // With no pipe to wait on, a job that the shell's start-up leaves running holds nothing up.
  spawnSync("/bin/sh", ["-c", WITH_INPUT, asShellInput(command), shell, ...args], {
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
  const env = askShell(shell, "-lic", file) ?? askShell(shell, "-lc", file) ?? askShell(shell, "-l", file) ?? given;
  return { ...env, PATH: [env.PATH, dirname(process.execPath)].filter(Boolean).join(delimiter) };
}
