// The files of a test's host: what it is given of its own, and the little that it sees of this machine.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";

export const HOME = "/home/dev";
export const LOG_IN_PATH = "/opt/tools:/opt/plain";

const ROOT = join(import.meta.dirname, "..", "..", "..");
/** Programs of this project that are on the PATH at both ends, so that one `--command` serves a mixed crew. */
export const AGENTS = {
  "scripted-agent": join(ROOT, "dist", "scripted-agent.cjs"),
  "toy-agent": join(ROOT, "test", "support", "toy-agent.mjs"),
};

const SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib64", "/etc/alternatives", "/etc/ld.so.cache", "/etc/terminfo"];

export const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;

export const pathOf = (program) =>
  realpathSync(execFileSync("/bin/sh", ["-c", 'command -v "$1"', "sh", program], { encoding: "utf8" }).trim());

export function writeFile(path, text, mode = 0o644) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}

export const writeScript = (path, text) => writeFile(path, `#!/bin/sh\n${text}\n`, 0o755);

const SSHD_CONFIG = `HostKey /rig/host-key
AuthorizedKeysFile .ssh/authorized_keys
AuthenticationMethods publickey
StrictModes no
AcceptEnv *
SetEnv PATH=/opt/plain
`;

const CUT_LINE = `exec /opt/tools/node -e '
require("net").connect("/rig/cut").resume().write(process.argv[1])' "\${*:-reset}" < /dev/null > /dev/null`;

/** The call that matches the trap's pattern takes the trap, and cuts the line before or after its work. */
const withTrap = (name, real) => `[ -e /rig/trap ] || exec ${real} "$@"
{ read -r when kind pattern < /rig/trap; } 2> /dev/null
case "${name} $*" in $pattern) rm /rig/trap 2> /dev/null ;; *) false ;; esac || exec ${real} "$@"
[ $when = after ] || { /opt/tools/cut-line $kind; exec ${real} "$@"; }
${real} "$@"
status=$?
/opt/tools/cut-line $kind
exit $status`;

/** A program that is installed outside the system's folders needs what was installed beside it. */
function needsOf(program) {
  if (SYSTEM.some((folder) => program.startsWith(`${folder}/`))) return [];
  return [program, ...["lib", "libexec", "share"].map((name) => join(program, "..", "..", name))];
}

/** Writes the host's own files under `folder`, and gives the paths of this machine that it must be able to read. */
export function layOutSystem(folder, programs, shell = existsSync("/bin/bash") ? "/bin/bash" : "/bin/sh") {
  const system = (path) => join(folder, "system", path);
  writeFile(system("etc/passwd"), `dev:x:1000:1000::${HOME}:${shell}\n`);
  writeFile(system("etc/group"), "dev:x:1000:\n");
  writeFile(system("etc/hosts"), "127.0.0.1 localhost\n");
  writeFile(system("etc/sshd_config"), SSHD_CONFIG);
  writeFile(join(folder, "home", ".profile"), `export PATH=${LOG_IN_PATH} LANG=C.UTF-8\n`);

  const paths = { node: realpathSync(process.execPath) };
  for (const name of ["git", "tmux", ...programs]) paths[name] = pathOf(name);
  for (const [name, path] of Object.entries(paths)) {
    const hasTrap = name === "git" || name === "tmux";
    writeScript(system(`opt/tools/${name}`), hasTrap ? withTrap(name, quote(path)) : `exec ${quote(path)} "$@"`);
  }
  writeScript(system("opt/tools/cut-line"), CUT_LINE);
  writeScript(system("opt/tools/cut-at"), 'echo "$1 $3 $2" > /rig/trap.own && mv /rig/trap.own /rig/trap');
  for (const [name, path] of Object.entries(AGENTS)) {
    copyFileSync(path, system(`opt/${basename(path)}`));
    writeScript(system(`opt/tools/${name}`), `exec /opt/tools/node /opt/${basename(path)} "$@"`);
  }
  const needs = [...Object.values(paths), pathOf("sshd")].flatMap(needsOf);
  return [...new Set([...SYSTEM, ...needs])].filter(existsSync);
}
