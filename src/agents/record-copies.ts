import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Session } from "../adapters/adapter";
import { tryOr } from "../base/errors";
import { parseJson } from "../base/json";
import { SYSTEM } from "../base/limits";
import { digestOf, randomToken } from "../base/text";
import { type Context, scopeById, workstreamPath } from "../context/context";
import type { AgentRow } from "./agent";

// What was read of a remote agent's conversations is kept here, where it outlasts the host. They are files, since each
// snapshot copies the whole database.

type Part = "transcript" | "turns";

function pathOf(context: Context, agent: AgentRow, { id, transcript }: Session, part: Part): string | undefined {
  const scope = scopeById(context, agent.workstreamId, SYSTEM);
  const key = digestOf(id ?? transcript ?? "").replace(":", "-");
  return scope && workstreamPath(scope, "records", `${agent.id}-${key}-${part}.json`);
}

export const readCopy = <Content>(
  context: Context,
  agent: AgentRow,
  session: Session,
  part: Part,
): Content | undefined =>
  parseJson(tryOr(() => readFileSync(pathOf(context, agent, session, part) ?? "", "utf8"), "")) as Content | undefined;

export function keepCopy(context: Context, agent: AgentRow, session: Session, part: Part, content: unknown): void {
  const path = pathOf(context, agent, session, part);
  if (!path || content === undefined) return;
  const draft = `${path}.${randomToken()}`;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(draft, JSON.stringify(content), { mode: 0o600 });
  renameSync(draft, path);
}
