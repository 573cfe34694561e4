import { readFileSync } from "node:fs";
import type { Session } from "../adapters/adapter";
import { tryOr } from "../base/errors";
import { parseJson } from "../base/json";
import { SYSTEM } from "../base/limits";
import { replaceFile } from "../base/replace-file";
import { fileNameFor } from "../base/text";
import { type Context, scopeById, workstreamPath } from "../context/context";
import type { AgentRow } from "./agent";

// What was read of a remote agent's conversations is kept here, where it outlasts the host. They are files, since each
// snapshot copies the whole database.

type Part = "transcript" | "turns";

function pathOf(context: Context, agent: AgentRow, { id, transcript }: Session, part: Part): string | undefined {
  const scope = scopeById(context, agent.workstreamId, SYSTEM);
  const key = fileNameFor(id ?? transcript ?? "");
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
  if (path && content !== undefined) replaceFile(path, JSON.stringify(content));
}
