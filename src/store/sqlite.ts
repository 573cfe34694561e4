import { createRequire } from "node:module";
import { join } from "node:path";
import Database from "better-sqlite3";

export type Connection = Database.Database;

let addon: string | undefined;

export function connect(path: string, options: Database.Options): Connection {
  // Naming the addon's file skips the search that better-sqlite3 would make for it on every start.
  addon ??= createRequire(join(import.meta.dirname, "/")).resolve("better-sqlite3/build/Release/better_sqlite3.node");
  return new Database(path, { ...options, nativeBinding: addon });
}
