import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { tryOr } from "./errors";
import { groupBy } from "./list";

export interface ProcessInfo {
  pid: number;
  parent: number;
  group: number;
  /** The pid of its session's leader. Zero where the system does not tell. */
  session: number;
  /** The process group that has the keyboard of this process's terminal. */
  foregroundGroup: number;
  isRunning: boolean;
  /** With the pid, this names one process for good. */
  birth: string;
  startedAt: number;
  name: string;
}

const HAS_PROC = process.platform === "linux";
const MS_PER_TICK = 10;

const readProc = (path: string): string => tryOr(() => readFileSync(`/proc/${path}`, "utf8").trim(), "");

let boot: { id: string; at: number } | undefined;
function thisBoot(): { id: string; at: number } {
  boot ??= { id: readProc("sys/kernel/random/boot_id"), at: Date.now() - Number.parseFloat(readProc("uptime")) * 1000 };
  return boot;
}

function fromProc(pid: number): ProcessInfo[] {
  const stat = readProc(`${pid}/stat`);
  const nameEnd = stat.lastIndexOf(")");
  const fields = stat.slice(nameEnd + 2).split(" ");
  if (!stat || fields[0] === "Z") return [];
  return [
    {
      pid,
      parent: Number(fields[1]),
      group: Number(fields[2]),
      session: Number(fields[3]),
      foregroundGroup: Number(fields[5]),
      isRunning: fields[0] === "R" || fields[0] === "D",
      birth: `${thisBoot().id}/${fields[19]}`,
      startedAt: thisBoot().at + Number(fields[19]) * MS_PER_TICK,
      name: stat.slice(stat.indexOf("(") + 1, nameEnd),
    },
  ];
}

/** The listing, or undefined when ps cannot run or may not look, as in a sandbox. */
function runPs(selection: string[]): string | undefined {
  const names = ["pid", "ppid", "pgid", "tpgid", "stat", "tty", "etime", "lstart", "comm"];
  const env = { PATH: "/bin:/usr/bin", LC_ALL: "C", TZ: "UTC" };
  const args = [...selection, ...names.flatMap((name) => ["-o", `${name}=`])];
  const { error, status, stdout, stderr } = spawnSync("ps", args, { encoding: "utf8", env, timeout: 10_000 });
  // It exits 1 in silence when no process matches.
  return !error && (status === 0 || (status === 1 && stderr === "")) ? stdout : undefined;
}

/** Reads an age as ps prints it: `[[days-]hours:]minutes:seconds`. */
function secondsIn(age: string): number {
  const [seconds = 0, minutes = 0, hours = 0, days = 0] = age.split(/[-:]/).map(Number).reverse();
  return seconds + 60 * (minutes + 60 * (hours + 24 * days));
}

/** The portable way, for systems with no /proc. */
export function fromPs(selection: string[]): ProcessInfo[] | undefined {
  const rows = runPs(selection)
    ?.split("\n")
    .map((line) => line.trim().split(/\s+/));
  // ps on macOS names no session. But a session has one terminal, and ps marks its leader.
  const leaders = new Map<string, number>();
  const processes = rows?.flatMap(([pid, parent, group, foreground, state, terminal = "?", age = "", ...rest]) => {
    if (!state || state.startsWith("Z")) return [];
    const birth = rest.slice(0, 5).join(" ");
    return {
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      terminal,
      foregroundGroup: Number(foreground),
      isRunning: /^[RU]/.test(state),
      isLeader: state.includes("s"),
      birth,
      // ps rounds an age down, so this is never earlier than the true start. Its start time can be two seconds early.
      startedAt: Date.now() - secondsIn(age) * 1000,
      name: rest.slice(5).join(" ").replace(/^.*\//, ""),
    };
  });
  for (const { pid, terminal, isLeader } of processes ?? [])
    if (isLeader && !terminal.startsWith("?")) leaders.set(terminal, pid);
  return processes?.map(({ terminal, isLeader, ...each }) => ({ ...each, session: leaders.get(terminal) ?? 0 }));
}

const lookUp = (pid: number): ProcessInfo[] | undefined => (HAS_PROC ? fromProc(pid) : fromPs(["-p", String(pid)]));

export const findProcess = (pid: number): ProcessInfo | undefined => lookUp(pid)?.[0];

export const listProcesses = (): ProcessInfo[] =>
  HAS_PROC
    ? readdirSync("/proc").flatMap((entry) => (/^\d/.test(entry) ? fromProc(Number(entry)) : []))
    : (fromPs(["-A"]) ?? []);

/** Whether it is asleep in a plain read of its terminal. Only Linux tells. */
export const isReadingTerminal = (pid: number): boolean =>
  HAS_PROC && ["wait_woken", "n_tty_read"].includes(readProc(`${pid}/wchan`));

/** These processes and all that descend from them, parents first. */
export function withDescendants(roots: ProcessInfo[], table: ProcessInfo[]): ProcessInfo[] {
  const children = groupBy(table, (each) => each.parent);
  const found = new Map(roots.map((root) => [root.pid, root]));
  for (const each of found.values()) for (const child of children.get(each.pid) ?? []) found.set(child.pid, child);
  return [...found.values()];
}

/** The program that a wrapper started first, past the processes that bubblewrap keeps between them. */
export function confinedProgramOf(wrapperPid: number): ProcessInfo | undefined {
  const children = groupBy(listProcesses(), (each) => each.parent);
  const eldestOf = (pid: number): ProcessInfo | undefined =>
    children.get(pid)?.sort((a, b) => a.startedAt - b.startedAt)[0];
  let program = eldestOf(wrapperPid);
  while (program?.name === "bwrap") program = eldestOf(program.pid);
  return program;
}

const pidSpace = (): string => tryOr(() => readlinkSync("/proc/self/ns/pid"), "");

/** A text that names one process, to be stored and given to `livenessOf` later. */
export function identityOfProcess(pid: number): string {
  const birth = findProcess(pid)?.birth;
  return birth ? `${pid}|${birth}|${pidSpace()}` : "";
}

/** From inside a sandbox the processes outside are invisible, which is not the same as gone. */
export function livenessOf(identity: string): "alive" | "gone" | "unknown" {
  const [pid, birth, space] = identity.split("|");
  if (!birth) return "gone";
  if (HAS_PROC && thisBoot().id && !birth.startsWith(thisBoot().id)) return "gone";
  if (space !== pidSpace()) return "unknown";
  const found = lookUp(Number(pid));
  if (!found) return "unknown";
  return found[0]?.birth === birth ? "alive" : "gone";
}

/** A process that outlives its pane has lost its terminal. */
export const isOnTerminal = (identity: string): boolean =>
  livenessOf(identity) === "alive" && (findProcess(Number.parseInt(identity, 10))?.foregroundGroup ?? 0) > 0;
