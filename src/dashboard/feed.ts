import type { Observation } from "../agents/observe";
import { codeOf } from "../base/errors";
import type { Scope } from "../context/context";
import { surveyCrew } from "../crew/roster";
import { latestSeq } from "../journal/log";
import { lookUpWorkstream } from "../workstreams/scope";
import { type Board, readBoard } from "./board";
import { repeat } from "./repeat";

// tmux is polled, since no commit tells of a pane's death or of an unreported dialog. Each poll costs a process.
const LOOK_MS = { least: 1000, active: 2000, atRest: 5000 };

/** Whether the pane's process has ended. Signal 0 tells that without asking tmux, of a process on this machine. */
function hasExited({ agent, pane }: Observation): boolean {
  try {
    return agent.host === null && pane !== undefined && !pane.isDead && !process.kill(pane.pid, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

/** Keeps one workstream's board current. tmux is followed apart from the store, so a slow look holds up no event. */
export class Feed {
  board: Board;
  /** Its workstream was destroyed. */
  isGone = false;
  private observations: Observation[] = [];
  private filter = "";

  constructor(
    readonly scope: Scope,
    private readonly onChange: () => void,
  ) {
    this.board = readBoard(scope, [], "");
  }

  setFilter(filter: string): void {
    this.filter = filter;
    this.board = readBoard(this.scope, this.observations, filter, { ...this.board, matches: undefined });
  }

  screenOf(name: string): string | undefined {
    return this.observations.find(({ agent }) => agent.name === name)?.pane?.screen;
  }

  /** Goes on until the scope's signal. */
  async follow(): Promise<void> {
    let last = { at: 0, seq: 0, isAtRest: false };
    const look = async (): Promise<void> => {
      const seq = latestSeq(this.scope);
      const gap = last.isAtRest && seq === last.seq ? LOOK_MS.atRest : LOOK_MS.active;
      if (Date.now() - last.at < (this.observations.some(hasExited) ? LOOK_MS.least : gap)) return;
      last = { at: Date.now(), seq, isAtRest: false };
      const { observations } = await surveyCrew(this.scope);
      last.isAtRest = observations.every(({ agent, pane }) => pane?.screen === this.screenOf(agent.name));
      this.observations = observations;
      this.read();
    };
    const read = (): void => this.read();
    await Promise.all([repeat(this.scope, LOOK_MS.atRest * 2, read), repeat(this.scope, LOOK_MS.least, look)]);
  }

  private read(): void {
    const { scope } = this;
    if (scope.signal?.aborted) return;
    const workstream = lookUpWorkstream(scope, scope.workstream.name);
    this.isGone = workstream?.id !== scope.workstream.id;
    if (workstream && !this.isGone) {
      // A person may change the gate or the target meanwhile.
      scope.workstream = workstream;
      this.board = readBoard(scope, this.observations, this.filter, this.board);
    }
    this.onChange();
  }
}
