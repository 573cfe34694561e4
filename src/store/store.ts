import type { Statement } from "better-sqlite3";
import { codeOf } from "../base/errors";
import { lastCommitSignalAt, signalCommit } from "./commit-signal";
import { explainStoreError, openDatabase } from "./open";
import { type Snapshot, takeSnapshot } from "./snapshots";
import type { Connection } from "./sqlite";

export type Value = string | number | null;

const toCamel = (name: string): string => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
const toSnake = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

interface Prepared {
  statement: Statement<Value[], Value[]>;
  fields: string[];
}

const openStores = new Set<Store>();

/** For a process about to exit. The last connection to close folds the WAL into the database. */
export function closeStores(): void {
  for (const store of openStores) store.close();
}

/** The database. Columns are snake_case in SQL and camelCase in rows. */
export class Store {
  readonly path: string;
  private readonly connection: Connection;
  private readonly prepared = new Map<string, Prepared>();

  constructor(path: string) {
    this.path = path;
    this.connection = openDatabase(path);
    openStores.add(this);
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.explaining(() => {
      const { statement, fields } = this.prepare(sql);
      return statement.all(...values).map((cells) => {
        const row: Record<string, Value | undefined> = {};
        for (let index = 0; index < fields.length; index++) row[fields[index] as string] = cells[index];
        return row as Row;
      });
    });
  }

  /** For thousands of small rows: a list for each column, which crosses from SQLite as JSON and makes no object for a row. */
  columns<Lists extends Value[][]>(columns: string[], from: string, ...values: Value[]): Lists {
    const sql = `SELECT ${columns.map((column) => `json_group_array(${column})`).join(", ")} FROM ${from}`;
    const texts = this.explaining(() => this.prepare(sql).statement.get(...values)) ?? [];
    return texts.map((text) => JSON.parse(String(text))) as Lists;
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** The first column of every row. */
  column<Cell extends Value>(sql: string, ...values: Value[]): Cell[] {
    return this.explaining(() => this.prepare(sql).statement.all(...values)).map((cells) => cells[0] as Cell);
  }

  /** The result of a count, sum or maximum, with none as zero. */
  number(sql: string, ...values: Value[]): number {
    return this.column<number | null>(sql, ...values)[0] ?? 0;
  }

  /** Gives the number of rows changed. */
  run(sql: string, ...values: Value[]): number {
    return this.write(() => this.prepare(sql).statement.run(...values).changes);
  }

  insert<Row>(table: string, fields: Partial<Row>): Row {
    const [columns, values] = columnsOf(fields);
    const sql = `INSERT INTO ${table} (${columns.join(", ")}) VALUES (${columns.map(() => "?").join(", ")}) RETURNING *`;
    return this.write(() => this.get<Row>(sql, ...values) as Row);
  }

  /** Sets the given fields of a row, and gives the row as it then is. */
  update<Row extends { id: number }>(table: string, row: Row, fields: Partial<Row>): Row {
    const [columns, values] = columnsOf(fields);
    if (columns.length === 0) return row;
    const sql = `UPDATE ${table} SET ${columns.map((column) => `${column} = ?`).join(", ")} WHERE id = ? RETURNING *`;
    return this.write(() => this.get<Row>(sql, ...values, row.id) ?? row);
  }

  /** One transaction, or part of the one that is open. It takes the write lock first, so what it reads stays true. */
  write<Result>(work: () => Result): Result {
    if (this.connection.inTransaction) return work();
    const result = this.explaining(() => this.inTurn(() => this.connection.transaction(work).immediate()));
    signalCommit(this.path);
    return result;
  }

  /** Several reads of one moment, with no write lock. */
  read<Result>(work: () => Result): Result {
    return this.connection.inTransaction ? work() : this.explaining(() => this.connection.transaction(work).deferred());
  }

  /** Does the work to see what comes of it, and rolls it back. */
  dryRun<Result>(work: () => Result): Result {
    this.explaining(() => this.inTurn(() => this.connection.exec("BEGIN IMMEDIATE")));
    try {
      return work();
    } finally {
      if (this.connection.inTransaction) this.connection.exec("ROLLBACK");
    }
  }

  /** Any one statement, with its columns named as it names them. */
  raw(sql: string, ...values: Value[]): { rows: Record<string, Value>[]; changes: number } {
    return this.explaining(() => {
      const { statement } = this.prepare(sql);
      if (!statement.reader) return { rows: [], changes: statement.run(...values).changes };
      const names = statement.columns().map(({ name }) => name);
      const rows = statement
        .all(...values)
        .map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index] ?? null])));
      return { rows, changes: statement.readonly ? 0 : rows.length };
    });
  }

  onlyReads(sql: string): boolean {
    const { statement } = this.explaining(() => this.prepare(sql));
    return statement.readonly && statement.reader;
  }

  /** The first fault that SQLite finds in the file, if it finds any. */
  findDamage(check: "quick_check" | "integrity_check"): string | undefined {
    return this.column<string>(`PRAGMA ${check}`).find((result) => result !== "ok");
  }

  snapshot(reason: string): Snapshot {
    return this.explaining(() => takeSnapshot(this.connection, reason));
  }

  close(): void {
    openStores.delete(this);
    this.connection.close();
  }

  private prepare(sql: string): Prepared {
    let prepared = this.prepared.get(sql);
    if (!prepared) {
      const statement = this.connection.prepare<Value[], Value[]>(sql);
      const columns = statement.reader ? statement.raw().columns() : [];
      prepared = { statement, fields: columns.map(({ name }) => toCamel(name)) };
      this.prepared.set(sql, prepared);
    }
    return prepared;
  }

  /** Tries again after a timeout if others committed meanwhile: the write lock has no queue, so one writer can starve. */
  private inTurn<Result>(begin: () => Result): Result {
    for (;;) {
      const since = Date.now();
      try {
        return begin();
      } catch (error) {
        if (codeOf(error) !== "SQLITE_BUSY" || lastCommitSignalAt(this.path) <= since) throw error;
      }
    }
  }

  private explaining<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw explainStoreError(error, this.path);
    }
  }
}

function columnsOf(fields: object): [string[], Value[]] {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return [given.map(([name]) => toSnake(name)), given.map(([, value]) => value)];
}

/** Those of the given fields that differ from the row's. */
export function changedFields<Row extends object>(row: Row, fields: Partial<Row>): Partial<Row> {
  const differing = Object.entries(fields).filter(
    ([name, value]) => value !== undefined && value !== row[name as keyof Row],
  );
  return Object.fromEntries(differing) as Partial<Row>;
}
