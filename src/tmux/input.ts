import { execFileSync } from "node:child_process";
import { closeSync, constants, openSync } from "node:fs";
import { type Command, nested, type Server, tmux } from "./client";
import { hasMark, type Pane, type PaneAddress } from "./panes";

export const KEYS = { enter: "\r", escape: "\x1b", up: "\x1b[A", down: "\x1b[B", right: "\x1b[C", ctrlC: "\x03" };

// Up to this size a write to a pipe is whole or absent, even if the writer is killed.
const ATOMIC_BYTES = 512;
// A terminal in line mode drops what a line holds beyond 1,024 bytes (4,096 on Linux).
const LONG_LINE = /[^\n]{250}(?=[^\n])/gu;

const TYPED = "@mu_typed";

const hasRawFlag = new Map<Server["socket"], boolean>();

/** Since 3.7 tmux spells out a paste's control characters, as `^[`, unless it is given a flag that older ones refuse. */
async function flagsToKeep(server: Server, bytes: string): Promise<string[]> {
  if (!/[^\P{Cc}\n\r\t]/u.test(bytes)) return [];
  if (!hasRawFlag.has(server.socket))
    hasRawFlag.set(server.socket, /^paste-buffer .*\[-\w*S/m.test(await tmux(server, [["list-commands"]])));
  return hasRawFlag.get(server.socket) ? ["-S"] : [];
}

/** Runs `then` if the pane is the agent's, alive and open to input. Copy mode is left first, as it strips a paste's brackets. */
const ifOpenToInput = ({ paneId, mark }: PaneAddress, ...then: Command[]): Command => [
  ...["if-shell", "-F", "-t", paneId, `#{&&:${hasMark(mark)},#{==:#{pane_dead}#{pane_input_off},00}}`],
  nested(["copy-mode", "-q", "-t", paneId], ...then, ["display", "-p", "typed"]),
];

/** Gives false, having typed nothing, if the pane is dead, gone, closed to input, or no longer the agent's. */
async function write(
  server: Server,
  pane: PaneAddress,
  bytes: string,
  flags: string[],
  record?: string,
): Promise<boolean> {
  const buffer = `mu-${pane.mark}`;
  const load: Command = ["load-buffer", "-b", buffer, "-"];
  const allFlags = ["-d", "-r", ...flags, ...(await flagsToKeep(server, bytes))];
  // The check is in the same command as the paste, since a paste into a dead pane crashes the server.
  const checked = ifOpenToInput(
    pane,
    ["paste-buffer", ...allFlags, "-b", buffer, "-t", pane.paneId],
    ...(record ? [["set-option", "-p", "-t", pane.paneId, TYPED, record]] : []),
  );
  const paste: Command = [...checked, nested(["delete-buffer", "-b", buffer])];
  if (Buffer.byteLength(bytes) <= ATOMIC_BYTES) return (await tmux(server, [load, paste], bytes)).includes("typed");
  await tmux(server, [load], bytes);
  return (await tmux(server, [paste])).includes("typed");
}

function isInLineMode(tty: string): boolean {
  let terminal: number | undefined;
  try {
    terminal = openSync(tty, constants.O_RDONLY | constants.O_NOCTTY);
    const modes = execFileSync("stty", ["-a"], {
      stdio: [terminal, "pipe", "ignore"],
      encoding: "utf8",
      timeout: 5000,
    });
    return /\sicanon/.test(modes);
  } catch {
    return false;
  } finally {
    if (terminal !== undefined) closeSync(terminal);
  }
}

/** A bracketed paste. The text must hold no control character but newline and tab. */
export function pasteText(
  server: Server,
  pane: PaneAddress & Pick<Pane, "tty">,
  text: string,
  record?: string,
): Promise<boolean> {
  // In line mode Ctrl-D hands the program what has been typed so far, and is not passed on itself.
  const inPieces = text.replace(LONG_LINE, "$&\x04");
  return write(server, pane, inPieces !== text && isInLineMode(pane.tty) ? inPieces : text, ["-p"], record);
}

/** Keys go as an unbracketed paste, since `send-keys` is copied to sibling panes under `synchronize-panes`. */
export const pressKey = (server: Server, pane: PaneAddress, key: string, record?: string): Promise<boolean> =>
  write(server, pane, key, [], record);

/** The record that the last paste or key left, in the same tmux command that typed it. */
export const readTyped = async (server: Server, { paneId }: PaneAddress): Promise<string> =>
  (await tmux(server, [["show-options", "-pqv", "-t", paneId, TYPED]])).trim();

const NAMED_KEY =
  /^(Enter|Escape|Tab|BTab|Space|BSpace|Up|Down|Left|Right|Home|End|IC|DC|Insert|Delete|[NP]Page|Page(Up|Down)|Pg(Up|Dn)|F([1-9]|1[0-2]))$/i;

/** tmux types a word that is no key's name letter by letter, and in a menu each letter may choose something. */
export function isKeyName(name: string): boolean {
  const key = name.replace(/^([CMS]-)+(?=.)/i, "");
  return NAMED_KEY.test(key) || /^\P{Cc}$/u.test(key);
}

/** Presses a key by its name, which only tmux can turn into the bytes that the program has asked for. */
export async function pressNamedKey(server: Server, pane: PaneAddress, name: string): Promise<boolean> {
  const press = ifOpenToInput(
    pane,
    ["set-option", "-p", "-t", pane.paneId, "synchronize-panes", "off"],
    ["send-keys", "-t", pane.paneId, "--", name === ";" ? "0x3b" : name],
    ["set-option", "-pu", "-t", pane.paneId, "synchronize-panes"],
  );
  return (await tmux(server, [press])).includes("typed");
}
