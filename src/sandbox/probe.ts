import { type NextStep, step } from "../base/errors";
import { readText } from "../base/json";
import { runProcess } from "../base/run-process";
import type { Environment } from "../base/shell";
import { lastLines } from "../base/text";
import { cannotStart, confine } from "./confine";
import type { Policy } from "./policy";

/** The kernel's settings that forbid user namespaces: each with the value that does, and one that does not. */
const SWITCHES = [
  ["kernel.apparmor_restrict_unprivileged_userns", "1", "0"],
  ["kernel.unprivileged_userns_clone", "0", "1"],
  ["user.max_user_namespaces", "0", "15000"],
] as const;

const kernelSetting = (name: string): string | undefined => readText(`/proc/sys/${name.replace(".", "/")}`)?.trim();

/** What would let a sandbox start that has failed with these words. */
export function fixesFor(output: string, settingOf = kernelSetting): NextStep[] {
  if (/unknown option/i.test(output)) return [step("install a newer bubblewrap than this", "bwrap --version")];
  if (!/namespace|uid map|mount proc|slave|pivot_root/i.test(output)) return [];
  const forbidding = SWITCHES.filter(([name, value]) => settingOf(name) === value);
  if (forbidding.length > 0)
    return forbidding.map(([name, , value]) => step("allow user namespaces", `sudo sysctl -w ${name}=${value}`));
  const flags = ["seccomp", "apparmor", "systempaths"].map((name) => `--security-opt ${name}=unconfined`);
  return [step("in a container, allow namespaces", `docker run ${flags.join(" ")} <image>`)];
}

/** Really starts a sandbox, since no setting tells whether one can start. Throws the cause and the fix if it cannot. */
export async function checkSandbox(policy: Policy, callersEnv: Environment): Promise<void> {
  const { prefix, env } = confine(policy, { cwd: "/", env: callersEnv });
  const [program = "", ...args] = [...prefix, "/bin/sh", "-c", ":"];
  const { ok, stderr } = await runProcess(program, args, { cwd: "/", env, timeoutMs: 60_000 });
  if (!ok) throw cannotStart(lastLines(stderr, 5) || `${program} failed, and did not say why`, fixesFor(stderr));
}
