import { userInfo } from "node:os";
import { runProcess } from "../base/run-process";
import type { Environment } from "../base/shell";
import { type Finding, ok, warning } from "./findings";

const MANAGER = ["org.freedesktop.login1", "/org/freedesktop/login1", "org.freedesktop.login1.Manager"];
const PROPERTIES = ["KillUserProcesses", "KillOnlyUsers", "KillExcludeUsers"];
const DROP_IN = "/etc/systemd/logind.conf.d";

/** Reads those properties as `busctl` prints them, one to a line, and applies logind's own rule. */
export function killsAtLogOut(properties: string, user: string): boolean {
  const [kills = "", only = "", excluded = ""] = properties.split("\n");
  if (excluded.includes(`"${user}"`) || (user === "root" && !excluded.includes('"'))) return false;
  return only.includes('"') ? only.includes(`"${user}"`) : kills.trim() === "b true";
}

/**
 * A tmux server belongs to the ssh session that started it, and systemd may end all of a session's processes with it.
 * `loginctl enable-linger` does not help, since it spares only what runs under the user's service manager.
 */
export async function checkLogOut(env: Environment): Promise<Finding> {
  const asked = await runProcess("busctl", ["get-property", ...MANAGER, ...PROPERTIES], {
    cwd: "/",
    env,
    timeoutMs: 20_000,
  });
  if (!asked.ok) return ok("log-out", "no systemd-logind answers, so none should end the agents when a line breaks");
  const user = env.USER ?? userInfo().username;
  if (!killsAtLogOut(asked.stdout, user)) return ok("log-out", "systemd leaves the agents running when a line breaks");
  const setting = `printf "[Login]\\nKillExcludeUsers=root ${user}\\n" | sudo tee ${DROP_IN}/muster.conf`;
  return warning(
    "log-out",
    `systemd ends the processes of ${user} at log-out (KillUserProcesses), so each break of the line would end the agents`,
    `sudo mkdir -p ${DROP_IN} && ${setting} && sudo systemctl restart systemd-logind`,
  );
}
