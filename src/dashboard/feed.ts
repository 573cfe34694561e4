import type { Sighting } from "../agents/sight";
import type { Scope } from "../context/context";
import { surveyCrew } from "../crew/roster";
import { lookUpWorkstream } from "../workstreams/scope";
import { type Board, readBoard } from "./board";
import { repeat } from "./repeat";

// No commit tells of a pane's death, or of a dialog that its CLI does not report.
const LOOK_EVERY_MS = 2500;

/** Keeps one workstream's board current. tmux is followed apart from the store, so a slow look holds up no event. */
export class Feed {
  board: Board;
  /** Its workstream was destroyed. */
  isGone = false;
  private sightings: Sighting[] = [];
  private filter = "";

  constructor(
    readonly scope: Scope,
    private readonly onChange: () => void,
  ) {
    this.board = readBoard(scope, [], "");
  }

  setFilter(filter: string): void {
    this.filter = filter;
    this.board = readBoard(this.scope, this.sightings, filter, { ...this.board, matches: undefined });
  }

  /** Goes on until the scope's signal. */
  async follow(): Promise<void> {
    let dueAt = 0;
    const look = async (): Promise<void> => {
      if (Date.now() < dueAt) return;
      dueAt = Date.now() + LOOK_EVERY_MS;
      ({ sightings: this.sightings } = await surveyCrew(this.scope));
      this.read();
    };
    await Promise.all([
      repeat(
        this.scope,
        () => 60_000,
        () => this.read(),
      ),
      repeat(this.scope, () => dueAt - Date.now() + 1, look),
    ]);
  }

  private read(): void {
    const { scope } = this;
    if (scope.signal?.aborted) return;
    const workstream = lookUpWorkstream(scope, scope.workstream.name);
    this.isGone = workstream?.id !== scope.workstream.id;
    if (workstream && !this.isGone) {
      // A person may change the gate or the target meanwhile.
      scope.workstream = workstream;
      this.board = readBoard(scope, this.sightings, this.filter, this.board);
    }
    this.onChange();
  }
}
