import { RECORDED_TABLES } from "./schema";
import type { Store, Value } from "./store";

/** A row under its SQL column names, as a before-image holds it. */
export type Image = Record<string, Value>;

/** A row's wanted content, or with no image its absence. */
export interface RowState {
  table: string;
  id: number;
  image: Image | undefined;
}

export const readImage = (store: Store, table: string, id: number): Image | undefined =>
  store.raw(`SELECT * FROM ${table} WHERE id = ?`, id).rows[0];

export const differingColumns = (a: Image, b: Image): string[] =>
  Object.keys(a).filter((column) => a[column] !== b[column]);

/** Brings rows to the given states, in an order that their references and unique names allow. */
export function writeRows(store: Store, states: RowState[]): void {
  const depth = ({ table }: RowState): number => RECORDED_TABLES.indexOf(table);
  for (const { table, id } of states.filter(({ image }) => !image).sort((a, b) => depth(b) - depth(a)))
    store.run(`DELETE FROM ${table} WHERE id = ?`, id);
  for (const { table, id, image } of states.toSorted((a, b) => depth(a) - depth(b))) {
    if (image && readImage(store, table, id)) store.update<Image & { id: number }>(table, { id }, image);
    else if (image) store.insert(table, image);
  }
}

/** The rows that refer to this one, and would be deleted with it. */
export function referrersOf(store: Store, table: string, id: number): { table: string; id: number }[] {
  const references = store.all<{ child: string; column: string }>(
    `SELECT s.name AS child, k."from" AS "column" FROM sqlite_schema s, pragma_foreign_key_list(s.name) k WHERE s.type = 'table' AND k."table" = ?`,
    table,
  );
  return references.flatMap(({ child, column }) =>
    store
      .column<number>(`SELECT rowid FROM ${child} WHERE ${column} = ?`, id)
      .map((each) => ({ table: child, id: each })),
  );
}
