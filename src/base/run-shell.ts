import { spawn } from "node:child_process";
import { familyOf, signalProcess } from "./end-processes";
import { quoteFailure } from "./failing-lines";
import { KeptOutput } from "./kept-output";
import type { Environment } from "./shell";
import { formatDuration, stripControls } from "./text";
import { throwIfAborted } from "./time";

export interface ShellJob {
  command: string;
  cwd: string;
  env: Environment;
  /** Zero for no limit. */
  timeoutSeconds: number;
  input?: string;
  signal?: AbortSignal;
  /** The words that come before the shell, to confine it. */
  prefix?: string[];
}

export interface ShellOutcome {
  ok: boolean;
  /** The lines that say why it failed, and how it ended. */
  output: string;
  /** All that it printed, and how it ended. */
  log?: string;
  /** It exited with 126 or 127, by which a shell says that a program is missing or cannot be run. */
  lacksProgram?: boolean;
}

const STYLES = new RegExp(`${"\x1b"}\\[[\\d;?]*[A-Za-z]`, "g");

// Descriptor 3 closes when mu dies, however it dies, and the watcher then ends the whole group.
const WATCHED = '(read -r _ <&3; kill -9 0) >/dev/null 2>&1 & exec "$@" 3<&- 2>&1';

/** Runs a user's command in a process group of its own, of which nothing outlives the command, its time limit or mu. */
export async function runShell(job: ShellJob): Promise<ShellOutcome> {
  const { command, cwd, env, timeoutSeconds, input = "", signal, prefix = [] } = job;
  throwIfAborted(signal);
  // execa waits for a command's pipes to close, which a child that it left behind can put off for ever.
  const child = spawn("/bin/sh", ["-c", WATCHED, "sh", ...prefix, "/bin/sh", "-c", command], {
    cwd,
    env,
    detached: true,
    stdio: ["pipe", "pipe", "ignore", "pipe"],
  });
  const kept = new KeptOutput();
  let hasTimedOut = false;
  child.stdin?.on("error", () => {}).end(input);
  child.stdout?.setEncoding("utf8").on("data", (chunk: string) => kept.add(chunk));
  const closed = new Promise((done) => child.stdout?.on("close", done));
  const endAll = (): void => {
    for (const each of child.pid ? familyOf(child.pid) : []) signalProcess(each, "SIGKILL");
  };
  const onTimeout = (): void => {
    hasTimedOut = true;
    endAll();
  };
  const timer = timeoutSeconds > 0 ? setTimeout(onTimeout, Math.min(timeoutSeconds * 1000, 2 ** 31 - 1)) : undefined;
  signal?.addEventListener("abort", endAll);
  const ending = await new Promise<string | undefined>((done) => {
    child.on("error", (error) => done(`It could not start: ${error.message}`));
    child.on("exit", (code, killedBy) =>
      done(code === 0 ? undefined : killedBy ? `It was ended by ${killedBy}` : `It exited with status ${code}`),
    );
  });
  clearTimeout(timer);
  signal?.removeEventListener("abort", endAll);
  child.stdio[3]?.destroy();
  await Promise.race([closed, new Promise((done) => setTimeout(done, 500).unref())]);
  child.stdout?.destroy();
  throwIfAborted(signal);
  const verdict = hasTimedOut ? `It timed out after ${formatDuration(timeoutSeconds * 1000)}, and was ended` : ending;
  const printed = stripControls(kept.toString().replace(STYLES, "")).trimEnd();
  const withVerdict = (text: string): string => [text, verdict].filter(Boolean).join("\n");
  const lacksProgram = child.exitCode === 126 || child.exitCode === 127;
  return {
    ok: verdict === undefined,
    output: withVerdict(quoteFailure(printed)),
    log: withVerdict(printed),
    lacksProgram,
  };
}
