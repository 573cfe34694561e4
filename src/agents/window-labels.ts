import { groupBy } from "../base/list";
import { type Context, type Scope, sessionName } from "../context/context";
import { type Errand, errand } from "../hosts/errand";
import type { Store } from "../store/store";
import { type Label, labelText, setLabels } from "../tmux/labels";
import type { Pane } from "../tmux/panes";
import type { AgentRow } from "./agent";

type Row = Pick<AgentRow, "name" | "status" | "token"> &
  Record<"paneId" | "socket" | "workstreamName", string> & { task: string | null };

// The `+` keeps SQLite from walking every task in the order of their names.
const AGENTS = `SELECT a.name, a.status, a.token, pane_id, socket, w.name AS workstream_name,
  (SELECT min(+name) FROM tasks WHERE workstream_id = w.id AND status = 'IN_PROGRESS' AND owner_name = a.name) AS task
  FROM agents a JOIN workstreams w ON w.id = workstream_id WHERE closed_at IS NULL AND pane_id IS NOT NULL AND host IS ?`;

// What each pane is believed to show, by its mark, so that tmux is called only for a change.
// Null is for one that is gone, out of reach, or outside mu's session.
const shown = new WeakMap<Store, Map<string, string | null>>();

const wantedLabels = ({ store }: Context, host: string | null = null): (Label & { socket: string })[] =>
  store.all<Row>(AGENTS, host).map(({ name, status, task, token, paneId, socket, workstreamName }) => ({
    ...{ paneId, socket, mark: token, session: sessionName({ name: workstreamName }) },
    text: labelText([name, status, task ?? []].flat().join(" ")),
  }));

/** Records the labels that the panes have now. With no `panes`, it assumes that each label is correct. */
export function noteLabels(context: Context, panes?: Pane[]): void {
  const showing = ({ mark, session, text }: Label): string | null =>
    panes ? (panes.find((pane) => pane.mark === mark && pane.session === session)?.label ?? null) : text;
  shown.set(context.store, new Map(wantedLabels(context).map((label) => [label.mark, showing(label)])));
}

/** Has each agent's window show its name, status and task, where they differ from what was noted. */
export async function labelWindows(context: Context): Promise<void> {
  const known = shown.get(context.store);
  if (!known) return;
  const changed = wantedLabels(context).filter(
    ({ mark, text }) => known.get(mark) !== text && known.get(mark) !== null,
  );
  for (const { mark, text } of changed) known.set(mark, text);
  for (const [socket, labels] of groupBy(changed, (label) => label.socket))
    await setLabels({ socket, env: context.env }, labels);
}

type Labelling = { socket: string; labels: Label[] };

export const labelErrand: Errand<Labelling, void> = errand("label", ({ env }, { socket, labels }: Labelling) =>
  setLabels({ socket, env }, labels),
);

/** The same on a host, for panes that have just been seen there. */
export async function labelWindowsOn(scope: Scope, host: string, panes: Pane[]): Promise<void> {
  const isWrong = ({ mark, session, text }: Label): boolean =>
    panes.some((pane) => pane.mark === mark && pane.session === session && pane.label !== text);
  for (const [socket, labels] of groupBy(wantedLabels(scope, host).filter(isWrong), (label) => label.socket))
    await labelErrand(scope, host, { socket, labels });
}
