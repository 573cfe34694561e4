import { LISTS, type ListName, type Lists } from "./lists";
import type { Row } from "./row";

const selectable = (rows: Row[]): Row[] => rows.filter(({ subject }) => subject);

/** The selected row. It stays with its agent or task as the lists change, so that a key acts on what was in sight. */
export class Cursor {
  list: ListName = "attention";
  row: Row | undefined;
  private lists: Lists | undefined;
  private places: Partial<Record<ListName, { key?: string; index: number }>> = {};
  /** Until a person moves it, it goes to the first list that has anything. */
  private hasMoved = false;

  follow(lists: Lists): void {
    this.lists = lists;
    const filled = this.filledLists();
    this.enter(this.hasMoved && filled.includes(this.list) ? this.list : (filled[0] ?? "agents"));
  }

  /** One step from a list's end leads into the next list. */
  move(steps: number): void {
    const rows = this.rowsOf(this.list);
    const index = (this.places[this.list]?.index ?? 0) + steps;
    const filled = this.filledLists();
    const neighbour = Math.abs(steps) === 1 && !rows[index] && filled[filled.indexOf(this.list) + steps];
    this.hasMoved = true;
    if (neighbour) this.enter(neighbour, steps > 0 ? 0 : Infinity);
    else this.enter(this.list, index);
  }

  nextList(steps: 1 | -1): void {
    const filled = this.filledLists();
    this.hasMoved = true;
    this.enter(filled.at((filled.indexOf(this.list) + steps) % filled.length) ?? this.list);
  }

  select(list: ListName, row: Row): void {
    this.hasMoved = true;
    this.enter(list, this.rowsOf(list).indexOf(row));
  }

  /** Moves within one list, and stops at its ends. */
  scroll(list: ListName, steps: number): void {
    if (this.rowsOf(list).length === 0) return;
    this.hasMoved = true;
    this.enter(list, list === this.list ? (this.places[list]?.index ?? 0) + steps : undefined);
  }

  /** Keeps it where it is from now on. */
  hold(): void {
    this.hasMoved = true;
  }

  private rowsOf(list: ListName): Row[] {
    return selectable(this.lists?.[list] ?? []);
  }

  private filledLists(): ListName[] {
    return LISTS.filter((list) => this.rowsOf(list).length > 0);
  }

  private enter(list: ListName, at?: number): void {
    const rows = this.rowsOf(list);
    const place = this.places[list];
    const kept = rows.findIndex(({ key }) => key === place?.key);
    const before = kept >= 0 ? kept : (place?.index ?? 0);
    const index = Math.max(0, Math.min(rows.length - 1, at ?? before));
    this.list = list;
    this.row = rows[index];
    this.places[list] = { key: this.row?.key, index };
  }
}
