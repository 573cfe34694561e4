import { randomToken } from "../base/text";
import { type Command, nested, type Server, saysNoServer, tmux, tmuxError, tryTmux } from "./client";

/** The pane option that says whose pane it is. A new server hands out old pane ids, but never this. */
export const MARK = "@mu_agent";
/** The pane option that its window shows in the status bar. */
export const LABEL = "@mu_label";
/** The mark of the shell that a session starts with. */
export const HOME_MARK = "home";
/** How the mark of a detached run's pane begins. */
export const RUN_MARK = "run-";

export interface PaneAddress {
  paneId: string;
  mark: string;
}

export interface Pane extends PaneAddress {
  isDead: boolean;
  exitStatus: string;
  pid: number;
  serverPid: number;
  tty: string;
  cursor: { x: number; y: number };
  /** A moment by which the window's last output had come. tmux counts it in whole seconds. */
  quietSince: number;
  label: string;
  socket: string;
  session: string;
  window: string;
  command: string;
  title: string;
  /** The visible rows with their styles, when they were asked for. */
  screen?: string;
}

export type Survey = { state: "up"; panes: Pane[] } | { state: "down" } | { state: "unreachable"; reason: string };

const FIELDS = [
  ...["pane_id", MARK, "pane_dead", "pane_dead_status", "pane_pid", "pid", "pane_tty", "cursor_x", "cursor_y"],
  ...["window_activity", LABEL, "socket_path", "session_name", "window_name", "pane_current_command", "pane_title"],
];

export const PANE_FORMAT: string = FIELDS.map((field) => `#{${field}}`).join("\t");

export function parsePane(line: string): Pane {
  const [paneId = "", mark = "", dead, exitStatus = "", pid, serverPid, tty = "", x, y, activity, ...texts] =
    line.split("\t");
  const [label = "", socket = "", session = "", window = "", command = "", ...title] = texts;
  return {
    ...{ paneId, mark, exitStatus, tty, label, socket, session, window, command },
    isDead: dead === "1",
    pid: Number(pid),
    serverPid: Number(serverPid),
    cursor: { x: Number(x), y: Number(y) },
    quietSince: (Number(activity) + 1) * 1000,
    title: title.join("\t"),
  };
}

export const hasMark = (mark: string): string => `#{==:#{${MARK}},${mark}}`;

/** Runs the commands only if the pane exists and is still the agent's. Unlike a bare command, it never stops a chain. */
const ifMarked = ({ paneId, mark }: PaneAddress, ...commands: Command[]): Command => [
  ...["if-shell", "-F", "-t", paneId, hasMark(mark)],
  nested(...commands),
];

// tmux refuses a command line over about 16 KB, and one capture takes about 150 bytes of it.
const CAPTURES_PER_CALL = 80;

/** Lists every pane of a server and captures some of them, in one tmux process. */
export async function surveyPanes(server: Server, toCapture: PaneAddress[] = []): Promise<Survey> {
  const divider = randomToken();
  const capture = (pane: PaneAddress): Command =>
    ifMarked(pane, ["display", "-p", `${divider}${pane.mark}`], ["capture-pane", "-p", "-e", "-t", pane.paneId]);
  const captures = toCapture.slice(0, CAPTURES_PER_CALL).map(capture);
  const reply = await tryTmux(server, [["list-panes", "-a", "-F", PANE_FORMAT], ...captures]);
  // A server with no session left has no "current target".
  if (saysNoServer(reply) || reply.stderr === "no current target") return { state: "down" };
  const [listing = "", ...screens] = reply.stdout.split(divider);
  const panes = listing
    .split("\n")
    .filter((line) => /^%\d+\t/.test(line))
    .map(parsePane);
  if (!reply.ok || panes.length === 0) return { state: "unreachable", reason: reply.stderr };

  const screenOf = new Map<string, string | undefined>();
  for (const text of screens) screenOf.set(text.slice(0, text.indexOf("\n")), text.slice(text.indexOf("\n") + 1));
  if (toCapture.length > CAPTURES_PER_CALL) {
    const rest = await surveyPanes(server, toCapture.slice(CAPTURES_PER_CALL));
    if (rest.state !== "up") return rest;
    for (const pane of rest.panes) if (pane.screen !== undefined) screenOf.set(pane.mark, pane.screen);
  }
  for (const pane of panes) pane.screen = screenOf.get(pane.mark);
  return { state: "up", panes };
}

/** The pane's text with its scrollback and with wrapped lines joined, or undefined when the pane is gone. */
export async function readPane(server: Server, address: PaneAddress): Promise<string | undefined> {
  const capture = ifMarked(address, ["capture-pane", "-p", "-J", "-S", "-", "-t", address.paneId]);
  const reply = await tryTmux(server, [capture]);
  const { stdout, stderr } = reply;
  if (!reply.ok && !saysNoServer(reply) && !/^(can't find|no current target)/.test(stderr)) throw tmuxError(stderr);
  if (!stdout) return undefined;
  const lines = stdout.split("\n").map((line) => line.trimEnd());
  return lines
    .filter((line) => !line.startsWith("Pane is dead"))
    .join("\n")
    .trimEnd();
}

export async function markPane(server: Server, { paneId, mark }: PaneAddress): Promise<void> {
  await tmux(server, [["set-option", "-p", "-t", paneId, MARK, mark]]);
}

export async function killPane(server: Server, address: PaneAddress): Promise<void> {
  // The caller finds out by looking: the server may exit with its last pane before it answers.
  await tryTmux(server, [ifMarked(address, ["kill-pane", "-t", address.paneId])]);
}
