import { spawn } from "node:child_process";
import { once } from "node:events";
import { messageOf } from "../base/errors";
import {
  type Command,
  noFormats,
  type Server,
  saysNoServer,
  serverArguments,
  tmux,
  tmuxError,
  tryTmux,
} from "./client";
import { HOME_MARK, MARK, PANE_FORMAT, type Pane, parsePane } from "./panes";

const OWNER = "@mu_workstream";
const SIZE = ["-x", "200", "-y", "50"];

export interface Session {
  name: string;
  /** Marks the session as made by this workstream, and so as ours to end. */
  token: string;
  folder: string;
  /** Variables for the shells that a person opens in it. */
  env: Record<string, string>;
}

// Without the "=", tmux takes any session whose name starts this way.
const exactly = (session: string): string => `=${session}:`;

/** Makes the session unless it is there, and gives the path of its server's socket. */
export async function ensureSession(server: Server, { name, token, folder, env }: Session): Promise<string> {
  const target = exactly(name);
  const showSocket: Command = ["display", "-p", "#{socket_path}"];
  const variables = Object.entries(env).flatMap(([key, value]) => ["-e", `${key}=${value}`]);
  const create: Command[] = [
    ["new-session", "-d", "-s", name, "-n", "shell", ...SIZE, "-c", noFormats(folder), ...variables],
    ["set-option", "-t", target, OWNER, token],
    ["set-option", "-t", target, "destroy-unattached", "off"],
    ["set-option", "-p", "-t", target, MARK, HOME_MARK],
    showSocket,
  ];
  for (let attempt = 1; ; attempt++) {
    const found = await tryTmux(server, [["has-session", "-t", target], showSocket]);
    const reply = found.ok ? found : await tryTmux(server, create);
    if (reply.ok && reply.stdout.trim()) return reply.stdout.trim();
    // Another process may have made it first, or the server may have been on its way out.
    if (attempt === 3 || !/duplicate session|server exited|lost server/.test(reply.stderr))
      throw tmuxError(reply.stderr);
  }
}

/** Ends the session if this workstream made it. */
export async function killSession(server: Server, { name, token }: Pick<Session, "name" | "token">): Promise<void> {
  const unlessGone = async (command: Command): Promise<string> => {
    const reply = await tryTmux(server, [command]);
    if (reply.ok || saysNoServer(reply) || /server exited|lost server|can't find session/.test(reply.stderr))
      return reply.stdout;
    throw tmuxError(reply.stderr);
  };
  const sessions = await unlessGone(["list-sessions", "-F", `#{session_name} #{${OWNER}}`]);
  if (sessions.split("\n").includes(`${name} ${token}`)) await unlessGone(["kill-session", "-t", exactly(name)]);
}

export interface NewPane {
  session: string;
  window: string;
  /** A pane of the window to share. Without it the pane gets a window of its own. */
  beside?: string;
  mark: string;
  program: string[];
}

/** Starts and marks a pane in one tmux command, so that no moment sees it unmarked, however soon its program exits. */
export async function openPane(server: Server, { session, window, beside, mark, program }: NewPane): Promise<Pane> {
  // A new split becomes its window's active pane. A new window is found by a name that only it has.
  const target = beside ?? `${exactly(session)}=${mark}`;
  const open: Command = beside
    ? ["split-window", "-t", target, ...program]
    : ["new-window", "-d", "-t", exactly(session), "-n", mark, ...program];
  const reply = await tmux(server, [
    open,
    ["set-option", "-p", "-t", target, MARK, mark],
    ["set-option", "-p", "-t", target, "remain-on-exit", "on"],
    ["display", "-p", "-t", target, PANE_FORMAT],
    ...(beside
      ? [["select-layout", "-t", target, "tiled"]]
      : [
          ["set-option", "-w", "-t", target, "allow-rename", "off"],
          ["rename-window", "-t", target, "--", noFormats(window)],
        ]),
  ]);
  return { ...parsePane(reply.replace(/\n$/, "")), window };
}

/** The id of the session's window with exactly this name. */
export async function findWindow(server: Server, session: string, name: string): Promise<string | undefined> {
  const listing = await tmux(server, [["list-windows", "-t", exactly(session), "-F", "#{window_id} #{window_name}"]]);
  return listing
    .split("\n")
    .find((line) => line.slice(line.indexOf(" ") + 1) === name)
    ?.split(" ")[0];
}

/** The command line that shows a session, or one pane of it, on the caller's terminal. */
export function attachCommand(server: Server, session: string, paneId?: string | null): string[] {
  const isInside = server.env.TMUX?.split(",")[0] === server.socket;
  const verb = isInside ? "switch-client" : "attach-session";
  return ["tmux", ...serverArguments(server), verb, "-t", paneId ?? exactly(session)];
}

/** Hands the terminal to tmux until the person detaches. */
export async function attach(
  server: Server,
  [program = "tmux", ...words]: string[],
  signal?: AbortSignal,
  toError: (complaint: string) => Error = tmuxError,
): Promise<void> {
  // tmux refuses to nest while $TMUX is set, though the outer one is another server.
  const env = words.includes("attach-session") ? { ...server.env, TMUX: undefined } : server.env;
  const client = spawn(program, words, { env, signal, stdio: ["inherit", "inherit", "pipe"] });
  let complaint = "";
  client.stderr.on("data", (chunk: Buffer) => {
    complaint += chunk;
  });
  const [exitCode] = await once(client, "close").catch((error) => {
    throw toError(messageOf(error));
  });
  if (exitCode !== 0) throw toError(complaint.trim());
}
