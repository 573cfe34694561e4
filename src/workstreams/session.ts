import { existsSync } from "node:fs";
import { isFolder } from "../base/paths";
import type { Environment } from "../base/shell";
import { type Context, type Scope, type Site, sessionName } from "../context/context";
import type { Server } from "../tmux/client";
import { ensureSession } from "../tmux/sessions";
import { NO_INHERITED_GIT } from "../vcs/run";

// What says who the caller is, and what tells an agent CLI that it runs inside another.
const CALLERS_OWN = new RegExp(
  `^(${[
    "MU_(SESSION|AGENT_NAME|AGENT_TOKEN|PORT|HOST)",
    "CLAUDECODE|CLAUDE_PID|CLAUDE_CODE_(ENTRYPOINT|CHILD_SESSION|SESSION_ID|SSE_PORT|EXECPATH)",
    "CODEX_(THREAD_ID|SESSION_ID|CI|SANDBOX.*)",
    "GEMINI_CLI|PI_CODING_AGENT|OPENCODE|OPENCODE_PID|COPILOT_CLI",
    "QWEN_CODE(_(SESSION_ID|PROJECT_DIR|AGENT_ID|PROMPT_ID|MODEL|MODEL_IDENTITY|CLI|NO_RELAUNCH|STARTUP_VERSION))?",
    "QWEN_CODE_(MESSAGING_(SOCKET|TOKEN)|MANAGED_NPM_(PIN|ROOT|UPDATE))",
  ].join("|")})$`,
);

// What describes the caller's terminal or editor. A CLI that sees these takes its pane for that, and may ask to connect to it.
const CALLERS_TERMINAL = new RegExp(
  `^(${[
    "TERM_(PROGRAM|PROGRAM_VERSION|SESSION_ID)|TERMINAL_EMULATOR|LC_TERMINAL(_VERSION)?|VTE_VERSION|WT_(SESSION|PROFILE_ID)",
    "ITERM_(PROFILE|SESSION_ID)|KITTY_(WINDOW_ID|PID)|WEZTERM_PANE|ZED_(TERM|SESSION_ID)",
    "VSCODE_(INJECTION|PID)|CURSOR_TRACE_ID|ENABLE_IDE_INTEGRATION|(GEMINI_CLI|QWEN_CODE)_IDE_.*",
  ].join("|")})$`,
);

const isCallers = (name: string): boolean =>
  CALLERS_OWN.test(name) || CALLERS_TERMINAL.test(name) || name in NO_INHERITED_GIT;

/** The caller's environment as it is fit to hand on. */
export const inheritable = (env: Environment): Environment =>
  Object.fromEntries(Object.entries(env).filter(([name]) => !isCallers(name)));

/** What a process needs in order to reach the same state as this one. */
export const stateVariables = ({ stateDir, store }: Pick<Context, "stateDir" | "store">): Record<string, string> => ({
  MU_STATE_DIR: stateDir,
  MU_DB_PATH: store.path,
});

export const knownSocket = ({ store, workstream }: Site): string | undefined =>
  store?.column<string>("SELECT socket FROM sessions WHERE workstream_id = ?", workstream.id)[0];

/** The server that the workstream's session is on, or is to be made on. */
export function serverOf(scope: Scope): Server {
  const known = scope.env.MU_TMUX_SOCKET ? undefined : knownSocket(scope);
  return { socket: known && existsSync(known) ? known : undefined, env: inheritable(scope.env) };
}

/** Makes the workstream's tmux session unless it is there. */
export async function openSession(scope: Scope): Promise<Server & { socket: string }> {
  const { workstream, store } = scope;
  const server = serverOf(scope);
  const socket = await ensureSession(server, {
    name: sessionName(workstream),
    token: workstream.token,
    folder: isFolder(workstream.repo) ? workstream.repo : scope.cwd,
    env: stateVariables(scope),
  });
  if (socket !== knownSocket(scope))
    store.run("REPLACE INTO sessions (workstream_id, socket) VALUES (?, ?)", workstream.id, socket);
  return { ...server, socket };
}
