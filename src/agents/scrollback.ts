import { adapterNamed } from "../adapters/registry";
import { lastLines, stripControls } from "../base/text";
import type { Scope } from "../context/context";
import type { AgentRow } from "./agent";
import { readPaneOf } from "./pane";

export interface Scrollback {
  text: string;
  savedAt: number;
}

const MOST_LINES = 2000;
const MOST_CHARACTERS = 200_000;

/** The end of what the pane holds, for a program whose conversation mu can read nowhere else. */
export async function captureScrollback(scope: Scope, agent: AgentRow): Promise<Scrollback | undefined> {
  const keepsRecord = adapterNamed(agent.adapter) && (agent.sessionId || agent.transcript);
  if (keepsRecord || !agent.paneId) return undefined;
  // A pane that cannot be read must still be ended, and its prompts can still be shown.
  const text = await readPaneOf(scope, agent).catch(() => undefined);
  if (!text) return undefined;
  return { text: stripControls(lastLines(text, MOST_LINES)).slice(-MOST_CHARACTERS), savedAt: scope.now() };
}

export async function saveScrollback(scope: Scope, agent: AgentRow): Promise<void> {
  const scrollback = await captureScrollback(scope, agent);
  const sql = "INSERT INTO scrollbacks (agent_id, saved_at, text) SELECT id, ?, ? FROM agents WHERE id = ?";
  if (scrollback) scope.store.run(sql, scrollback.savedAt, scrollback.text, agent.id);
}

/** One for each time that its program was ended, oldest first. */
export const scrollbacksOf = ({ store }: Scope, agent: AgentRow): Scrollback[] =>
  store.all("SELECT text, saved_at FROM scrollbacks WHERE agent_id = ? ORDER BY id", agent.id);
