import { spawnSync } from "node:child_process";

export const has = (program) => spawnSync("/bin/sh", ["-c", 'command -v "$1"', "sh", program]).status === 0;

/** Runs a command with its output on stderr, and ends this process if it fails. */
export function run(command, args, options = {}) {
  const { status } = spawnSync(command, args, { stdio: ["inherit", 2, 2], ...options });
  if (status === 0) return;
  console.error(`Set-up stopped, because this failed: ${[command, ...args].join(" ")}`);
  process.exit(1);
}

function installLine(packages) {
  const names = packages.join(" ");
  if (has("brew") && process.platform === "darwin") return { line: `brew install ${names}`, canRun: true };
  const sudo = process.getuid() === 0 ? "" : "sudo ";
  if (has("apt-get")) {
    const canRun = !sudo || (has("sudo") && (process.stdin.isTTY || spawnSync("sudo", ["-n", "true"]).status === 0));
    return { line: `${sudo}apt-get update -qq; ${sudo}apt-get install -y -qq ${names}`, canRun };
  }
  if (has("brew") || process.platform === "darwin") return { line: `brew install ${names}`, canRun: has("brew") };
  const other = ["dnf install", "pacman -S", "apk add", "zypper install"].find((line) => has(line.split(" ")[0]));
  return { line: `${sudo}${other ?? "apt-get install"} ${names}`, canRun: false };
}

/** Installs the packages whose programs are missing. Takes `{ program: package }`. */
export function ensurePrograms(wanted) {
  const missing = Object.entries(wanted)
    .filter(([program]) => !has(program))
    .map(([, name]) => name);
  if (missing.length === 0) return;
  const { line, canRun } = installLine(missing);
  if (!canRun) {
    console.error(`Muster needs ${missing.join(" and ")}. Run this, then try again:\n  ${line}`);
    process.exit(1);
  }
  console.error(`Muster needs ${missing.join(" and ")}, so this will now run: ${line}`);
  run("/bin/sh", ["-c", line], { env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } });
}
