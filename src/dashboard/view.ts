import type { Scope } from "../context/context";
import { Cursor } from "./cursor";
import { Feed } from "./feed";
import { type Detail, followPane, followTask } from "./inspect";
import type { PanelName } from "./layout";
import { type Lists, listsOf } from "./lists";

/** What a view needs of the dashboard around it. */
export interface Host {
  redraw(): void;
  /** Work that goes on by itself. Its failure ends the dashboard. */
  keep(work: Promise<void>): void;
}

/** One open workstream: its board, the cursor on it, and the detail of what is selected. */
export class View {
  readonly feed: Feed;
  readonly cursor = new Cursor();
  lists: Lists;
  filter = "";
  detail: Detail | undefined;
  /** The first row in sight of each panel that the mouse has scrolled or clicked, until the next key. */
  tops: Partial<Record<PanelName, number>> = {};
  private readonly following = new AbortController();
  private inspecting = { name: "", controller: new AbortController() };

  /** Actions take `scope`, and so outlive the view. */
  constructor(
    readonly scope: Scope,
    private readonly host: Host,
  ) {
    this.feed = new Feed({ ...scope, signal: this.following.signal }, host.redraw);
    this.lists = listsOf(this.feed.board, "");
    // After the first frame, which the store alone can give.
    setImmediate(() => host.keep(this.feed.follow()));
  }

  setFilter(filter: string): void {
    this.filter = filter;
    this.feed.setFilter(filter);
  }

  /** Brings the lists, the cursor and the detail in line with the board. */
  update(): void {
    this.scope.workstream = this.feed.scope.workstream;
    this.lists = listsOf(this.feed.board, this.filter);
    this.cursor.follow(this.lists);
    const { agent, task } = this.cursor.row?.subject ?? {};
    const name = `${agent}/${task}`;
    if (name === this.inspecting.name) return;
    this.inspecting.controller.abort();
    this.inspecting = { name, controller: new AbortController() };
    this.detail = undefined;
    this.tops.detail = undefined;
    const { signal } = this.inspecting.controller;
    const show = (detail: Detail): void => {
      if (signal.aborted) return;
      this.detail = detail;
      this.host.redraw();
    };
    if (agent) this.host.keep(followPane({ ...this.scope, signal }, agent, () => this.feed.screenOf(agent), show));
    else if (task) this.host.keep(followTask({ ...this.scope, signal }, task, show));
  }

  close(): void {
    this.following.abort();
    this.inspecting.controller.abort();
  }
}
