import { type NextStep, step } from "../base/errors";
import { installLine } from "../base/install";
import { NOT_INSTALLED, runProcess } from "../base/run-process";
import { type Environment, quote } from "../base/shell";

// The user's own config applies, but for these. Host key checking is left as they have it, and a key that ssh would ask
// about is an error.
const NOTHING_FORWARDED = ["ForwardAgent=no", "ForwardX11=no", "ClearAllForwardings=yes", "RemoteCommand=none"];
const UNATTENDED = ["BatchMode=yes", "ConnectTimeout=15", "ControlMaster=no", "PermitLocalCommand=no", "RequestTTY=no"];

const asFlags = (options: string[]): string[] => options.flatMap((option) => ["-o", option]);

/** A master connection may be stale, and would then hang. It is used only where a log-in needs a person, who has made one. */
export const sshArguments = (host: string, command: string, usesMaster: boolean): string[] => [
  ...asFlags([...NOTHING_FORWARDED, ...UNATTENDED, ...(usesMaster ? [] : ["ControlPath=none"])]),
  ...["--", host, command],
];

/** The command that runs a shell line on a host, on the caller's terminal. */
export const sshOnTerminal = (host: string, command: string): string[] => [
  ...["ssh", "-t", ...asFlags(NOTHING_FORWARDED)],
  ...["--", host, command],
];

const NEEDED_BY_SSH = ["PATH", "HOME", "SSH_AUTH_SOCK"];

/** No flag undoes a `SendEnv` of the config, so ssh is started without the variables that it names. */
export async function environmentForSsh(env: Environment, host: string): Promise<Environment> {
  const { stdout } = await runProcess("ssh", ["-G", "--", host], { cwd: "/", env, timeoutMs: 30_000 });
  const sent = [...stdout.matchAll(/^sendenv ([\w*?]+)$/gm)].map(
    ([, pattern = ""]) => new RegExp(`^${pattern.replaceAll("*", ".*").replaceAll("?", ".")}$`),
  );
  const isKept = (name: string): boolean => NEEDED_BY_SSH.includes(name) || !sent.some((each) => each.test(name));
  return { ...Object.fromEntries(Object.entries(env).filter(([name]) => isKept(name))), SSH_ASKPASS_REQUIRE: "never" };
}

export const isRefusedLogIn = (complaint: string): boolean =>
  /Permission denied|Too many authentication failures/.test(complaint);

const isUnknownKey = (complaint: string): boolean => /Host key verification failed/.test(complaint);

/** Whether only a person can mend it. A server may ban a machine that goes on trying. */
export const needsPerson = (complaint: string): boolean => isRefusedLogIn(complaint) || isUnknownKey(complaint);

/** ssh's last words, which for a changed host key come after a long banner. */
export function gistOfComplaint(complaint: string): string {
  const lines = complaint.split(/[\r\n]+/).filter((line) => /\p{L}/u.test(line));
  return lines.slice(-3).join(". ").replaceAll("..", ".").replace(/\.$/, "");
}

export function fixesForSsh(host: string, complaint: string): NextStep[] {
  if (complaint.includes(NOT_INSTALLED)) return [step("install OpenSSH", installLine("openssh-client"))];
  if (isUnknownKey(complaint)) return [step("check its host key yourself, once", `ssh ${quote(host)} true`)];
  if (isRefusedLogIn(complaint))
    return [step("unlock your key", "ssh-add"), step("or give the host your key", `ssh-copy-id ${quote(host)}`)];
  return [];
}
