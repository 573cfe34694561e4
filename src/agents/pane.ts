import { inTurn } from "../base/in-turn";
import type { Scope } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import type { Server } from "../tmux/client";
import { pasteText, pressKey, pressNamedKey, readTyped } from "../tmux/input";
import { type Pane, type PaneAddress, readPane } from "../tmux/panes";
import { type AgentRow, addressOf } from "./agent";

// What is typed into an agent's pane and read from it, on whichever machine that is.

/** One step in the typing of a message: each paste, from 1, and then Enter. */
export interface TypingStep {
  message: number;
  number: number;
}

interface AtPane {
  socket: string | null;
  pane: PaneAddress;
}

interface Keystrokes extends AtPane {
  pane: PaneAddress & Pick<Pane, "tty">;
  kind: "text" | "key" | "named key";
  text: string;
  step?: TypingStep;
  /** The step may have been taken already, and is then left out. */
  mayRepeat: boolean;
}

async function stepsDone(server: Server, pane: PaneAddress, message: number): Promise<number> {
  const [typed, step] = (await readTyped(server, pane)).split(" ").map(Number);
  return typed === message ? (step ?? 0) : 0;
}

export const typeErrand: Errand<Keystrokes, boolean> = errand(
  "type",
  ({ env }, { socket, pane, kind, text, step, mayRepeat }: Keystrokes) => {
    const server = { socket, env };
    if (kind === "named key") return pressNamedKey(server, pane, text);
    const type = (): Promise<boolean> =>
      (kind === "text" ? pasteText : pressKey)(server, pane, text, step && `${step.message} ${step.number}`);
    if (!step || !mayRepeat) return type();
    return inTurn(pane.mark, async () => (await stepsDone(server, pane, step.message)) >= step.number || type());
  },
);

export const stepsErrand: Errand<AtPane & { message: number }, number> = errand(
  "typed steps",
  ({ env }, { socket, pane, message }: AtPane & { message: number }) =>
    inTurn(pane.mark, () => stepsDone({ socket, env }, pane, message)),
);

export const readErrand: Errand<AtPane, string | undefined> = errand("read pane", ({ env }, { socket, pane }: AtPane) =>
  readPane({ socket, env }, pane),
);

/**
 * Gives false, having typed nothing, if the pane is dead, gone or closed to input. The pane keeps count of a message's steps,
 * for whoever takes over. On a host, where a line can break with a step on its way, it takes none twice.
 */
export function typeInPane(
  scope: Scope,
  { host, socket }: AgentRow,
  { paneId, mark, tty }: Pane,
  keys: Pick<Keystrokes, "kind" | "text" | "step">,
): Promise<boolean> {
  // An interrupt must not come between a paste and its Enter.
  const site = { ...scope, signal: undefined };
  return typeErrand(site, host, { socket, pane: { paneId, mark, tty }, ...keys, mayRepeat: host !== null });
}

/** How many steps of this message its pane has taken. */
export const typedSteps = (scope: Scope, agent: AgentRow, message: number): Promise<number> =>
  stepsErrand(scope, agent.host, { socket: agent.socket, pane: addressOf(agent), message });

/** With its scrollback. Undefined when the pane is gone. */
export const readPaneOf = (scope: Scope, agent: AgentRow): Promise<string | undefined> =>
  readErrand(scope, agent.host, { socket: agent.socket, pane: addressOf(agent) });
