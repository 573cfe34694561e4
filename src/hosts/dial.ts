import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Duplex } from "node:stream";
import { codeOf, type NextStep, step } from "../base/errors";
import { MU_ENTRY } from "../base/paths";
import { NOT_INSTALLED } from "../base/run-process";
import type { Environment } from "../base/shell";
import { stripControls } from "../base/text";
import { overSsh } from "./address";
import { Channels } from "./channels";
import { GREETING, type Hello } from "./protocol";
import { asShellInput } from "./shell-input";
import { environmentForSsh, fixesForSsh, gistOfComplaint, isRefusedLogIn, sshArguments } from "./ssh";

/** Why there is no line. */
export interface Refusal {
  reason: string;
  fixes: NextStep[];
}

export interface Connection {
  hello: Hello;
  channels: Channels;
  /** Gives the reason, once the line has broken. */
  broken: Promise<string>;
}

export interface Dialling {
  host: string;
  env: Environment;
  /** The name of the outpost's folder on the host. */
  name: string;
  onChannel(channel: Duplex): void;
}

const NO_NODE = 98;
/** The host prints this if it lacks the outpost, and then reads it. A second log-in would cost about eight round trips. */
const WANTS_OUTPOST = "muster-wants-outpost";
const SILENT_SECONDS = 15;
/** A log-in shell on a loaded machine may take long to start. */
const GREETING_MS = 60_000;
const UPLOAD_MS = 10 * 60_000;

/** The host's own shell may be fish or csh. It reads a text in single quotes as sh does, if that has no `!` and no backslash. */
const inSh = (lines: string[]): string => `sh -c '${lines.join("; ")}'`;

const setFolder = (name: string): string => `d="\${XDG_STATE_HOME:-$HOME/.local/state}/muster/outposts/${name}"`;

/** A line that breaks looks to `head` like the end of the file, so the size is checked. */
const receiveFile = (file: string, bytes: number): string =>
  [
    `umask 077 && mkdir -p "$d" && echo ${WANTS_OUTPOST} && head -c ${bytes} >"$d/$$.part"`,
    `[ $(wc -c <"$d/$$.part") -eq ${bytes} ] && mv "$d/$$.part" "$d/${file}"`,
  ].join(" && ");

/** sshd's PATH seldom has a version manager's Node, and may have an old one of the system's. */
function startCommand(name: string, bundle: Buffer): string {
  const file = `outpost-${createHash("sha256").update(bundle).digest("hex").slice(0, 12)}.cjs`;
  const isNewEnough = `node --version 2>/dev/null | grep -Eq "^v([2-9][0-9]|[0-9]{3})[.]"`;
  const withPathOf = (args: string): string => {
    const listing = `echo "${asShellInput("env")}" | "$SHELL" ${args} 2>/dev/null`;
    return `{ PATH="$(${listing} | sed -n "s/^PATH=//p" | tail -n 1):$PATH"; ${isNewEnough}; }`;
  };
  return inSh([
    setFolder(name),
    [isNewEnough, ...["-lc env", "-lic env", "-l"].map(withPathOf), `exit ${NO_NODE}`].join(" || "),
    `[ -f "$d/${file}" ] || (${receiveFile(file, bundle.length)}) || exit`,
    `exec node "$d/${file}"`,
  ]);
}

interface Exit {
  code: number | undefined;
  complaint: string;
}

function startOutpost(args: string[], bundle: Buffer, { env, onChannel }: Dialling): Promise<Connection | Exit> {
  const ssh = spawn("ssh", args, { cwd: "/", env, detached: true, stdio: "pipe" });
  let [printed, complaint] = [Buffer.alloc(0), ""];
  ssh.stdin.on("error", () => {});
  ssh.stderr.on("data", (chunk: Buffer) => {
    complaint = stripControls(complaint + chunk).slice(-2000);
  });
  const exited = new Promise<Exit>((done) => {
    ssh.on("error", (error) => {
      done({ code: undefined, complaint: `ssh: ${codeOf(error) === "ENOENT" ? NOT_INSTALLED : error.message}` });
    });
    // A proxy command may keep the pipes open, so their end is not waited for.
    ssh.on("exit", (code) => setTimeout(() => done({ code: code ?? undefined, complaint }), 50));
  });
  const hangUp = (why?: string): void => {
    if (why) complaint = why;
    ssh.stdin.destroy();
    ssh.kill();
  };
  const giveUpAfter = (milliseconds: number): NodeJS.Timeout =>
    setTimeout(() => hangUp(`no answer in ${milliseconds / 1000}s`), milliseconds);
  let [timer, hasUploaded] = [giveUpAfter(GREETING_MS), false];

  const greeted = new Promise<Connection>((done) => {
    const onData = (chunk: Buffer): void => {
      printed = Buffer.concat([printed, chunk]);
      if (!hasUploaded && printed.includes(WANTS_OUTPOST)) {
        clearTimeout(timer);
        [timer, hasUploaded] = [giveUpAfter(UPLOAD_MS), true];
        ssh.stdin.write(bundle);
      }
      const start = printed.indexOf(GREETING);
      const end = start < 0 ? -1 : printed.indexOf("\n", start);
      if (end < 0) return;
      ssh.stdout
        .off("data", onData)
        .pause()
        .unshift(printed.subarray(end + 1));
      complaint = "";
      const onBreak = (wasSilent: boolean): void =>
        hangUp(wasSilent ? `it has sent nothing for ${SILENT_SECONDS}s` : undefined);
      done({
        hello: JSON.parse(printed.subarray(start + GREETING.length, end).toString()),
        channels: new Channels(ssh.stdout, ssh.stdin, {
          firstNumber: 1,
          silentSeconds: SILENT_SECONDS,
          onChannel,
          onBreak,
        }),
        broken: exited.then((exit) => gistOfComplaint(exit.complaint) || "the line was cut"),
      });
    };
    ssh.stdout.on("data", onData);
  });
  return Promise.race([greeted, exited]).finally(() => clearTimeout(timer));
}

function toRefusal(host: string, { code, complaint }: Exit): Refusal {
  if (code === NO_NODE)
    return {
      reason: `its log-in shell finds no Node 20 or later`,
      fixes: [step("install Node there, and check", overSsh(host, '"$SHELL" -lic "node --version"'))],
    };
  const reason = gistOfComplaint(complaint) || `ssh exited with status ${code}, and did not say why`;
  return { reason, fixes: fixesForSsh(host, complaint) };
}

function dialOnce(dialling: Dialling, usesMaster: boolean): Promise<Connection | Exit> {
  const bundle = readFileSync(join(dirname(MU_ENTRY), "outpost.cjs"));
  const command = startCommand(dialling.name, bundle);
  return startOutpost(sshArguments(dialling.host, command, usesMaster), bundle, dialling);
}

/** Starts this version's outpost on a host, copying it there first if need be. */
export async function dial(given: Dialling): Promise<Connection | Refusal> {
  const dialling = { ...given, env: await environmentForSsh(given.env, given.host) };
  let outcome = await dialOnce(dialling, false);
  if ("code" in outcome && isRefusedLogIn(outcome.complaint)) outcome = await dialOnce(dialling, true);
  return "code" in outcome ? toRefusal(given.host, outcome) : outcome;
}
