import { createRequire } from "node:module";
import { join } from "node:path";
import Database from "better-sqlite3";
import { codeOf, MusterError, messageOf, step } from "../base/errors";
import { quote } from "../base/shell";

export type Connection = Database.Database;

const ADDON = "better-sqlite3/build/Release/better_sqlite3.node";
let addon: string | undefined;

function cannotLoad(error: unknown): MusterError {
  const isOtherNode = messageOf(error).includes("NODE_MODULE_VERSION");
  const cause = isOtherNode
    ? `was built for another version of Node than this one, ${process.versions.node}`
    : `cannot be loaded (${messageOf(error).split("\n")[0]})`;
  // npm rebuilds a package from the folder that holds its node_modules.
  const home = addon?.replace(/\/node_modules\/better-sqlite3\/.*/, "") ?? join(import.meta.dirname, "..");
  return new MusterError("StoreError", `mu's SQLite addon ${cause}. Your data is not touched`, [
    step("build it for this Node", `cd ${quote(home)} && npm rebuild better-sqlite3`),
  ]);
}

export function connect(path: string, options: Database.Options): Connection {
  try {
    // Naming the addon's file skips the search that better-sqlite3 would make for it on every start.
    addon ??= createRequire(join(import.meta.dirname, "/")).resolve(ADDON);
    return new Database(path, { ...options, nativeBinding: addon });
  } catch (error) {
    throw ["ERR_DLOPEN_FAILED", "MODULE_NOT_FOUND"].includes(codeOf(error)) ? cannotLoad(error) : error;
  }
}
