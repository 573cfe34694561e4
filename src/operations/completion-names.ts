import { existsSync } from "node:fs";
import { locateState, openContext } from "../context/context";
import { scopeOrNone } from "../workstreams/scope";
import type { Call } from "./operate";

const SOURCES = {
  task: "SELECT name FROM tasks, asked WHERE workstream_id = home",
  agent: "SELECT name FROM agents, asked WHERE workstream_id = home AND closed_at IS NULL",
  workstream: "SELECT name FROM workstreams",
  dest: "SELECT DISTINCT host AS name FROM hosts",
  label: "SELECT label AS name FROM archives",
};

export type NameKind = keyof typeof SOURCES;

const MOST = 500;

/** For completion, which must be quick and change nothing: so it does not reconcile, and makes no database. */
export async function namesStarting(call: Call, kinds: NameKind[], prefix: string): Promise<string[]> {
  if (kinds.length === 0 || !existsSync(locateState(call).databasePath)) return [];
  const { store, workstream } = await scopeOrNone(openContext(call), call.workstreamName);
  return kinds.flatMap((kind) =>
    store.column<string>(
      `WITH asked (home) AS (VALUES (?)) SELECT name FROM (${SOURCES[kind]}) WHERE instr(name, ?) = 1 ORDER BY name LIMIT ${MOST}`,
      workstream.id,
      prefix,
    ),
  );
}
